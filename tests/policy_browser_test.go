package tests

import (
	"bytes"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"regexp"
	"testing"

	. "github.com/latchkey/latchkey/internal/apptest"
)

func logoFile(t *testing.T) string {
	logo := image.NewRGBA(image.Rect(0, 0, 64, 64))
	draw.Draw(logo, image.Rect(8, 8, 56, 56), image.NewUniform(color.RGBA{R: 15, G: 118, B: 110, A: 255}), image.Point{}, draw.Src)
	var file bytes.Buffer
	Must(t, png.Encode(&file, logo))
	return WriteFile(t, "logo.png", file.String())
}

func TestBrowserIsInvitedUnderAPolicy(t *testing.T) {
	Full(t)
	t.Parallel()
	const address = "ada@example.com"
	env := SQLite(t)
	site, inbox, b := underSubPath(env), env.Mail(), openTab(t)
	s := env.Start("account.email_code=true", "impersonation.enabled=true", "rbac.roles.staff.name=Staff")
	bob := s.AddUser("bob")

	b.open(site + "/admin/branding").signIn("admin").MustElement("input[name=logo]").MustSetFiles(logoFile(t))
	b.fill("Color", "#0f766e", "Terms of service URL", "https://example.com/terms").press("Save branding").sees("has been saved").look("admin-branding")
	b.press("Policy").MustElement("select[name=require_mfa]").MustSelect("Selected roles")
	b.MustElementR("label", "^Staff").MustClick()
	b.fill("Idle timeout", "2m").press("Save policy").sees("too little time").look("admin-policy-warning")
	b.press("Save anyway").sees("has been saved").look("admin-policy")
	b.press("Invitations").press("Invite a user").fill("Email address", address).MustElementR("label", "^Staff").MustClick()
	b.look("admin-invitation-new").press("Send invitation").sees(address, "Pending").look("admin-invitations")
	b.open(site+"/admin/user?id="+bob.ID).fill("Reason", "Ticket 7").press("Impersonate user").sees("bob@example.com").look("impersonating")
	b.press("Stop impersonating").press("Sign out")

	b.plugIn()
	b.MustEvalOnNewDocument("PublicKeyCredential.isConditionalMediationAvailable = undefined")
	b.open(inbox.Take(address, "invited").Link()).sees("Staff").look("invitation")
	Equal(t, "the logo shows", b.ask(`document.querySelector("header img").naturalWidth`), "64")
	b.fill("Name", "Ada", "Password", Password).press("Accept invitation").sees("Use an authenticator app").look("set-up")
	b.press("Use a passkey").sees("About you").press("Sign out")

	b.open(site+"/account/devices").press("Email me a sign-in code").fill("Email address", address).press("Send code").look("email-code")
	b.fill("Code", regexp.MustCompile(`\b\d{6}\b`).FindString(inbox.Take(address, "sign-in code").Text)).press("Sign in")
	b.sees("requires two-factor authentication").look("passkey-second-factor").press("Use my passkey").sees("This device")
}

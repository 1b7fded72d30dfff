package account

import (
	"context"
	"strings"
	"time"

	"github.com/latchkey/latchkey/internal/bind"
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/kit"
)

const (
	verifyPath = "/account/verify-email"
	// receiptCookie shows that this browser registered an unverified account, or has given one of its credentials.
	receiptCookie web.Cookie = "receipt"
)

func keepReceipt(v *web.Visit, receipt string) { v.Keep(receiptCookie, receipt, 24*time.Hour) }

// claimantOf returns the browser's evidence that it owns the account, and a context with no signed-in caller.
func claimantOf(v *web.Visit) (context.Context, Claimant) {
	caller := kit.CallerFrom(v.Context())
	caller.Principal = nil
	_, p := v.Browsing()
	return kit.WithCaller(v.Context(), caller), Claimant{Principal: p, Receipt: v.Kept(receiptCookie)}
}

// claimPage asks whose account it is, in a browser that did not start the registration or the change of email address.
type claimPage struct {
	EmailLink
	Token string
	// SignIn leads through the sign-in page and back here.
	SignIn string
	// Choosing is true if the page asks for a new password instead of the account's current one.
	Choosing bool
}

func (m *Account) showVerify(v *web.Visit) (web.Response, error) {
	if v.Outcome() != "" {
		return v.Tell(v.Text("account.page.verify.done.title"),
			web.Notice{Text: v.Text("account.page.verify.done.text"), Next: v.URL(web.LoginPath), Button: v.Text("common.sign_in")})
	}
	link := linkOf(v)
	ctx, who := claimantOf(v)
	found, err := m.ExamineEmailLink(ctx, link, who)
	if err != nil {
		return web.Response{}, err
	}
	if found.Own {
		return v.Render("verify-email.html", v.Text("account.page.verify.title"), linkPage{Token: link.Token, Email: found.Address})
	}
	return v.Render("verify-claim.html", v.Text("account.page.verify.title"), claimPage{
		EmailLink: found, Token: link.Token, Choosing: v.Given("new_password") != nil,
		SignIn: v.URL(web.LoginPath, "return_to", v.URL(verifyPath, "token", link.Token)),
	})
}

func (m *Account) verifyOnPage(v *web.Visit) (web.Response, error) {
	link := linkOf(v)
	ctx, who := claimantOf(v)
	who.Password, who.NewPassword, who.PasswordConfirmation = v.Get("password"), v.Get("new_password"), v.Given("password_confirmation")
	if v.Given("new_password") != nil && who.NewPassword == "" && who.Password == "" {
		return web.Response{}, bind.Invalid("new_password", bind.ErrRequired)
	}
	address, err := m.InspectEmailLink(ctx, link)
	if err != nil {
		return web.Response{}, err
	}
	grant, err := m.ConfirmEmailAs(ctx, link, who, v.Device())
	if err != nil || grant != nil {
		return v.Enter(grant, err)
	}
	v.Drop(receiptCookie)
	usedLink(v, address)
	return v.Conclude("verified"), nil
}

// onSignIn forgets return_to once it has been used. If a sign-in failed only because the email address is unverified, the browser has shown
// that it owns the account. It gets a receipt, and returns to the verification link if it came from there.
func (m *Account) onSignIn(v *web.Visit, refusal error) string {
	if refusal == nil {
		v.Drop(returnCookie)
	} else if receipt := m.ReceiptOf(refusal); receipt != "" {
		keepReceipt(v, receipt)
		if linkPath, _, _ := strings.Cut(v.URL(verifyPath), "?"); strings.HasPrefix(v.ReturnTo, linkPath+"?") {
			return v.ReturnTo
		}
	}
	return ""
}

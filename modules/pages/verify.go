package pages

import (
	"context"
	"strings"
	"time"

	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/account"
	"github.com/latchkey/latchkey/modules/kit"
)

const (
	verifyPath = "/account/verify-email"
	// receiptCookie shows that this browser registered an unverified account, or has given one of its credentials.
	receiptCookie web.Cookie = "receipt"
)

func keepReceipt(v *web.Visit, receipt string) { v.Keep(receiptCookie, receipt, 24*time.Hour) }

// claimantOf returns what the browser has to show, and a context in which it acts as nobody.
func (m *pages) claimantOf(v *web.Visit) (context.Context, account.Claimant) {
	caller := kit.CallerFrom(v.Context())
	caller.Principal = nil
	_, p := m.browsing(v)
	return kit.WithCaller(v.Context(), caller), account.Claimant{Principal: p, Receipt: v.Kept(receiptCookie)}
}

// claimPage asks a browser that did not begin a registration or a change of address whose account it is.
type claimPage struct {
	account.EmailLink
	Token string
	// SignIn leads through the sign-in page and back here.
	SignIn string
	// Choosing is true where it asks for a new password, and not for the account's.
	Choosing bool
}

func (m *pages) showVerify(v *web.Visit, link account.Link) (web.Response, error) {
	ctx, who := m.claimantOf(v)
	found, err := m.Params().Account.ExamineEmailLink(ctx, link, who)
	if err != nil {
		return web.Response{}, err
	}
	if found.Own {
		return v.Render("verify-email.html", "Verify your email address", linkPage{Token: link.Token, Email: found.Address})
	}
	return v.Render("verify-claim.html", "Verify your email address", claimPage{
		EmailLink: found, Token: link.Token, Choosing: v.Given("new_password") != nil,
		SignIn: v.URL(web.LoginPath, "return_to", v.URL(verifyPath, "token", link.Token)),
	})
}

func (m *pages) verify(v *web.Visit, link account.Link) (web.Response, error) {
	ctx, who := m.claimantOf(v)
	who.Password, who.NewPassword, who.PasswordConfirmation = v.Get("password"), v.Get("new_password"), v.Given("password_confirmation")
	if v.Given("new_password") != nil && who.NewPassword == "" && who.Password == "" {
		return web.Response{}, kit.Invalid("new_password", "is required")
	}
	grant, err := m.Params().Account.ConfirmEmailAs(ctx, link, who, deviceOf(v))
	if err != nil || grant != nil {
		return m.enter(v, grant, err)
	}
	v.Drop(receiptCookie)
	return v.Tell("Your address is verified", web.Notice{Text: "You can sign in with it now.", Next: v.URL(web.LoginPath), Button: "Sign in"})
}

// turnAway answers a sign-in that was refused. If only the address held it back, the browser has shown that
// the account is its own: it gets a receipt, and goes back to the verification link if it came from there.
func (m *pages) turnAway(v *web.Visit, refusal error) (web.Response, error) {
	flows := m.Params().Account
	if flows == nil || flows.ReceiptOf(refusal) == "" {
		return web.Response{}, refusal
	}
	keepReceipt(v, flows.ReceiptOf(refusal))
	linkPath, _, _ := strings.Cut(v.URL(verifyPath), "?")
	if strings.HasPrefix(v.ReturnTo, linkPath+"?") {
		return v.Redirect(v.ReturnTo), nil
	}
	return web.Response{}, refusal
}

package account

import (
	"net/url"
	"strconv"
	"time"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/pagekit"
)

// "Check your email" is the page on which the email address was typed, shown with the parameter sent. Its button posts an
// ordinary request for an email, so the same limits apply. Everything it shows comes from what this browser requested, and
// nothing depends on whether an account exists or an email was sent.

const (
	// returnCookie remembers return_to while the user goes to their email and back.
	returnCookie web.Cookie = "return"

	// These are the values of the parameter sent.
	sentFirst, sentAgain, sentTooSoon = "1", "again", "wait"
)

// mailedPages maps each page on which an email address is typed to the text shown afterwards and the action that resends the email.
var mailedPages = map[string]struct{ text, resend string }{
	registerPath:    {"account.page.mailed.registered", resendPath},
	resendPath:      {"account.page.mailed.verification", resendPath},
	forgotPath:      {"account.page.mailed.requested", forgotPath},
	requestLinkPath: {"account.page.mailed.requested", requestLinkPath},
}

// mailing is a browser's latest request for a link.
type mailing struct {
	page, address string
	// cooling is the end of the cooldown that this browser started.
	cooling time.Time
}

// mailingOf returns the browser's latest request, if the page or action at path may show and repeat it.
func mailingOf(v *web.Visit, path string) (mailing, bool) {
	kept, _ := url.ParseQuery(v.Kept(web.MailedCookie)) // What is well formed is checked.
	address, err := ident.Email(kept.Get("address"))
	millis, _ := strconv.ParseInt(kept.Get("cooling"), 10, 64) // Without it nobody is told to wait.
	page := kept.Get("page")
	if err != nil || kept.Get("tenant") != v.Tenant || page != path && mailedPages[page].resend != path {
		return mailing{}, false
	}
	return mailing{page, address, time.UnixMilli(millis)}, true
}

// mailed responds to the form at path, after its request for a link has been accepted.
func (m *Account) mailed(v *web.Visit, path string) (web.Response, error) {
	address, err := ident.Email(v.Get("email"))
	if err != nil {
		return web.Response{}, err
	}
	now, sent := mailing{page: path, address: address}, sentFirst
	if path != registerPath { // The registration email has a separate cooldown.
		now.cooling = m.Now().Add(m.settings.MailCooldown)
	}
	if before, ok := mailingOf(v, path); ok && before.address == address && path != registerPath {
		if v.Get("sent") != "" {
			now.page, sent = before.page, sentAgain
		}
		if m.Now().Before(before.cooling) {
			now.cooling, sent = before.cooling, sentTooSoon
		}
	}
	v.Keep(web.MailedCookie, url.Values{
		"tenant": {v.Tenant}, "page": {now.page}, "address": {address}, "cooling": {strconv.FormatInt(now.cooling.UnixMilli(), 10)},
	}.Encode(), web.AddressMemory)
	v.CarryAddress(address)
	next := v.URL(now.page, "sent", sent)
	if packed, fits := v.PackReturn(); !fits {
		v.Drop(returnCookie)
	} else if v.ReturnTo != "" {
		v.Keep(returnCookie, url.QueryEscape(packed), 24*time.Hour)
	}
	return v.Redirect(next), nil
}

// usedLink is called after a link has been used. That ends its cooldown, and the user signs in next.
func usedLink(v *web.Visit, address string) {
	v.Drop(web.MailedCookie)
	v.CarryAddress(address)
}

// mailedPage is the data of the "Check your email" page.
type mailedPage struct {
	// Text is the id of a message.
	Text, Email string
	// Resend is the path of the action that resends the email. Correct is the path of the page on which the email address was typed.
	Resend, Correct string
	// Captcha is true if resending needs a CAPTCHA, and so has to go through the page at Resend.
	Captcha bool
	// Again is true after a resend. If that came too soon, Wait is the number of minutes until the next is possible.
	Again bool
	Wait  int
}

// orMailed returns the page at path, which shows its form until that has been sent.
func (m *Account) orMailed(path string, form func(pagekit.Visit) (web.Response, error)) func(pagekit.Visit) (web.Response, error) {
	return web.Handler(func(v *web.Visit) (web.Response, error) {
		last, ok := mailingOf(v, path)
		if !ok || v.Get("sent") == "" {
			v.CarryRefused("email")
			return form(v)
		}
		v.PackReturn() // The page says so if the link cannot lead back.
		about := mailedPages[last.page]
		page := mailedPage{Text: about.text, Email: last.address, Resend: about.resend, Correct: last.page, Captcha: m.needsCaptcha(), Again: v.Get("sent") == sentAgain}
		if left := min(last.cooling.Sub(m.Now()), m.settings.MailCooldown); left > 0 && v.Get("sent") == sentTooSoon {
			page.Wait = int((left + time.Minute - 1) / time.Minute)
		}
		return v.Render("account-mailed.html", v.Text("account.page.mailed.title"), page)
	})
}

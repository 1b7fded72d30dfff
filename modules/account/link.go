package account

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/latchkey/latchkey/internal/catalogue"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/lazy"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/mailer"
	"github.com/latchkey/latchkey/modules/user"
)

const tokenMark = "{token}"

// purpose is what a link is for. It is stored, and is also the name of the email's template.
type purpose string

const (
	forVerify purpose = "verify_email"
	forChange purpose = "change_email"
	forReset  purpose = "reset_password"
	forSignIn purpose = "magic_link"
	// forRequiredChange is the purpose of the token that a sign-in returns when the password must be changed. It is never emailed.
	forRequiredChange purpose = "required_change"
	// forRegister is the purpose of a registration that has no user yet. It uses the email template of forVerify.
	forRegister purpose = "register"
)

type linkKind struct {
	life      time.Duration
	url, page string // the configured URL, and the hosted page to use if there is none
}

func (m *Account) kindOf(p purpose) linkKind {
	switch p {
	case forReset:
		return linkKind{time.Hour, m.settings.ResetURL, "reset-password"}
	case forSignIn:
		return linkKind{15 * time.Minute, m.settings.MagicLinkURL, "magic-link"}
	case forRequiredChange:
		return linkKind{life: 15 * time.Minute}
	default:
		return linkKind{24 * time.Hour, m.settings.VerifyURL, "verify-email"}
	}
}

// linkLike matches what a mail client may turn into a link. Initials, as in J.R. Smith, pass.
var linkLike = lazy.Regexp(`(?i)://|www\.|[\pL\pM\d][.。．｡]\pL[\pL\pM]|\d+(\.\d+){3}`)

// letter greets the user by name only if the email address is verified. Anybody can register any email address
// under any name, and must not be able to deliver their own message that way.
func letter(template string, u user.User) mailer.Mail {
	content := mailer.Mail{Template: template, To: u.Email, UserID: u.ID}
	name := cmp.Or(u.DisplayName, u.FirstName)
	// An administrator, or the link alone, may have verified a stranger's account.
	if u.EmailProved() && utf8.RuneCountInString(name) <= 80 && !linkLike().MatchString(name) {
		content.Name = name
	}
	return content
}

// sendLink emails the user a new link. Earlier links keep working, or anybody could invalidate someone's link by requesting another.
func (m *Account) sendLink(tx *database.Tx, p purpose, u user.User) error {
	content, err := m.newLink(tx, p, u, u.Email)
	if err != nil {
		return err
	}
	return m.Params().Mailer.Queue(tx, content)
}

func (m *Account) newLink(tx *database.Tx, p purpose, u user.User, address string) (mailer.Mail, error) {
	token := ident.NewToken(tx.TenantID())
	err := insertLink(tx, linkRow{
		TenantID: tx.TenantID(), Hash: m.key.Hash(token), UserID: u.ID, Purpose: p, Address: address, ExpiresAt: m.Now().Add(m.kindOf(p).life),
	})
	content := letter(string(p), u)
	content.Locale = askersLanguages(tx, u.ID)
	// Whoever sends a link to somebody else may have chosen the name too.
	if address != u.Email || askedByAnother(tx, u.ID) {
		content.To, content.Name = address, ""
	}
	return m.withLink(content, p, token), err
}

// askedByAnother reports whether the caller is signed in, and is not the user.
func askedByAnother(tx *database.Tx, userID string) bool {
	p := kit.CallerFrom(tx.Context()).Principal
	return p != nil && p.UserID != userID
}

func (m *Account) withLink(content mailer.Mail, p purpose, token string) mailer.Mail {
	kind := m.kindOf(p)
	pattern := cmp.Or(kind.url, m.Params().HTTPServer.PublicURL()+"/account/"+kind.page+"?token="+tokenMark)
	content.Link, content.Life = strings.ReplaceAll(pattern, tokenMark, token), inWords(kind.life)
	return content
}

func inWords(life time.Duration) catalogue.Phrase {
	if life < time.Hour {
		return catalogue.Say("account.mail.minutes", "Count", int(life.Minutes()))
	}
	return catalogue.Say("account.mail.hours", "Count", int(life.Hours()))
}

// onUpdated invalidates a disabled user's links and codes, so that enabling the account again does not readmit whoever it was disabled to keep out.
func onUpdated(tx *database.Tx, e user.Updated) error {
	if e.Status == user.Active || !slices.Contains(e.Fields, "status") {
		return nil
	}
	if err := voidCodes(tx, e.UserID); err != nil {
		return err
	}
	return suspendLinks(tx, e.UserID)
}

// Link is a link's token as a client sent it.
type Link struct {
	Token string
	// TenantID is the tenant that the client specified, if any.
	TenantID string
}

// inspect returns a link that is valid for one of the purposes, and changes nothing.
func (m *Account) inspect(ctx context.Context, link Link, purposes ...purpose) (row linkRow, err error) {
	token := strings.TrimSpace(link.Token)
	tenantID, err := ident.TenantOfToken(token, link.TenantID, kit.ErrTokenInvalid)
	if err != nil {
		return row, err
	}
	err = m.Params().Database.Read(ctx, tenantID, func(tx *database.Tx) error {
		row, err = m.usable(tx, m.key.Hash(token), purposes)
		return err
	})
	return row, err
}

func (m *Account) usable(tx *database.Tx, hash []byte, purposes []purpose) (linkRow, error) {
	row, err := findLink(tx, hash)
	if err == nil && row.Purpose == "" && slices.Contains(purposes, forRegister) {
		row, err = findRegistrationLink(tx, hash)
	}
	switch {
	case err != nil:
	case !slices.Contains(purposes, row.Purpose):
		err = kit.ErrTokenInvalid
	case row.Used:
		err = kit.ErrTokenUsed
	case !m.Now().Before(row.ExpiresAt):
		err = kit.ErrTokenExpired
	case row.Voided:
		u, findErr := m.Params().Users.Get(tx.Context(), row.TenantID, row.UserID)
		if err = cmp.Or(findErr, error(kit.ErrTokenInvalid)); findErr == nil && u.Status != user.Active {
			err = auth.ErrAccountDisabled
		}
	default:
		err = m.Params().Tenants.CheckActive(tx.Context(), row.TenantID)
	}
	return row, err
}

// redeem consumes an inspected link and applies its effect in one transaction. Locking the user's row
// serializes concurrent uses, so all but the first find the link already used.
func (m *Account) redeem(ctx context.Context, link linkRow, effect func(*database.Tx, user.User) error) error {
	return m.Params().Database.Write(ctx, link.TenantID, func(tx *database.Tx) error {
		u, err := m.Params().Users.Hold(tx, link.UserID)
		if errors.Is(err, user.ErrNotFound) {
			return kit.ErrTokenInvalid
		} else if err != nil {
			return err
		}
		switch _, err := m.usable(tx, link.Hash, []purpose{link.Purpose}); {
		case err != nil:
			return err
		case link.Purpose != forChange && link.Address != u.Email:
			return kit.ErrTokenInvalid
		case u.Status != user.Active:
			return auth.ErrAccountDisabled
		}
		if link.Purpose == forChange {
			err = m.checkMayMove(tx, u)
		} else {
			err = m.checkCompany(tx.Context(), u, link.Purpose)
		}
		if err != nil {
			return err
		}
		if err := useLinks(tx, u.ID, link.Purpose); err != nil {
			return err
		}
		// The owner has read the email, so the next one need not wait for the cooldown.
		if err := m.endCooldowns(tx, link.Address, link.Purpose, firstMail); err != nil {
			return err
		}
		return effect(tx, u)
	})
}

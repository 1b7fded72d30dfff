package console

import (
	"context"
	"crypto/sha256"
	"fmt"

	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

// A form sends every field, so it would undo any change made since it was opened, such
// as a user's new email address. To detect that, it carries a digest of what it showed.

var errStale = kit.ErrValidation.WithMessage("This has changed since you opened it, so nothing was saved; open it again from its list")

func digestOf(shown ...any) string {
	return fmt.Sprintf("%.12x", sha256.Sum256(fmt.Appendf(nil, "%#v", shown)))
}

func userDigest(u user.User) string {
	return digestOf(u.Email, u.EmailVerified, u.DisplayName, u.Username, u.FirstName, u.LastName, u.Locale, u.Metadata, u.AppMetadata, u.MustChangePassword)
}

func checkSeen(v *web.Visit, digest string) error {
	if v.Get("seen") != digest {
		return errStale
	}
	return nil
}

// locked runs a check of a form's digest and its change under the lock of the tenant's users and roles, so that nothing comes between them.
func (m *console) locked(v *web.Visit, work func(context.Context) error) error {
	p := m.Params()
	return p.Database.Write(v.Context(), v.Tenant, func(tx *database.Tx) error {
		if err := p.RBAC.Lock(tx); err != nil {
			return err
		}
		return work(tx.Context())
	})
}

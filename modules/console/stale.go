package console

import (
	"crypto/sha256"
	"fmt"

	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

// A form sends every field, and so would undo whatever has changed since it was
// opened, such as a user's move to a new address. It carries a digest of what it showed.

var errStale = kit.ErrValidation.WithMessage("This has changed since you opened it, so nothing was saved; open it again from its list")

func digestOf(shown ...any) string {
	return fmt.Sprintf("%.12x", sha256.Sum256(fmt.Appendf(nil, "%#v", shown)))
}

func userDigest(u user.User) string {
	return digestOf(u.Email, u.EmailVerified, u.DisplayName, u.Username, u.FirstName, u.LastName, u.Metadata, u.AppMetadata)
}

func checkSeen(v *web.Visit, digest string) error {
	if v.Get("seen") != digest {
		return errStale
	}
	return nil
}

package account

import (
	"context"

	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

var errNoMagicLinks = kit.ErrNotFound.WithMessage("Magic links are switched off").Saying("account.error.no_magic_links")

// RequestMagicLink emails a sign-in link, if the email address belongs to a user.
func (m *Account) RequestMagicLink(ctx context.Context, tenantID, address string) error {
	if !m.settings.MagicLink {
		return errNoMagicLinks
	}
	return m.request(ctx, tenantID, string(forSignIn), address)
}

// InspectMagicLink returns the email address of the account that SignInByLink would sign in to, and changes nothing.
func (m *Account) InspectMagicLink(ctx context.Context, link Link) (string, error) {
	row, err := m.inspect(ctx, link, forSignIn)
	return row.Address, err
}

// SignInByLink signs in with a magic link. The link replaces the password, but not a second factor.
func (m *Account) SignInByLink(ctx context.Context, link Link, device auth.Device) (*auth.Grant, error) {
	if !m.settings.MagicLink {
		return nil, errNoMagicLinks
	}
	row, err := m.inspect(ctx, link, forSignIn)
	if err != nil {
		return nil, err
	}
	users := m.Params().Users
	var credential user.Credential
	err = m.redeem(ctx, row, func(tx *database.Tx, u user.User) error {
		if err := users.Claim(tx, u); err != nil {
			return err
		}
		credential, err = users.CredentialOf(tx, u.ID)
		return err
	})
	if err != nil {
		return nil, err
	}
	return m.Params().Auth.SignIn(ctx, auth.Proof{
		TenantID: row.TenantID, UserID: row.UserID, CredentialVersion: credential.Version, AMR: []string{"link"}, Device: device,
	})
}

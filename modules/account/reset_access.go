package account

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/latchkey/latchkey/internal/custody"
	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/events"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/mailer"
	"github.com/latchkey/latchkey/modules/user"
)

// AccessReset is the event user.access_reset.
type AccessReset struct {
	UserID string `json:"user_id"`
}

// Topic implements events.Event.
func (e AccessReset) Topic() events.Topic { return events.AboutUser("user.access_reset", e.UserID) }

// ResetAccess recovers a stolen account. In one transaction it removes the password, second factor, passkeys, providers, access keys, links, sessions
// and grants, and emails a reset link. A user who must use single sign-on gets no link, since it would not work.
//
// email becomes the user's email address. It may be empty unless that changed in the last 30 days. A signed-in caller must have
// authenticated recently, which rules out access keys, and must have every permission that the user has.
func (m *Account) ResetAccess(ctx context.Context, tenantID, userID, email string) (u user.User, err error) {
	p := m.Params()
	if caller := kit.CallerFrom(ctx).Principal; caller != nil && !caller.Fresh(m.Now()) {
		return u, kit.ErrReauthRequired
	}
	err = p.Database.Write(ctx, tenantID, func(tx *database.Tx) error {
		if _, err := p.Users.HoldOther(tx, userID); err != nil {
			return err
		}
		if err := p.Events.Publish(tx, AccessReset{UserID: userID}); err != nil {
			return err
		}
		if err := p.Custody.ResetAccess(tx, userID, strings.TrimSpace(email)); err != nil {
			return err
		}
		if err := voidLinks(tx, userID, forVerify); err != nil { // The other links were invalidated together with the password.
			return err
		}
		if u, err = p.Users.Get(tx.Context(), tenantID, userID); err != nil {
			return err
		}
		if enforced, err := m.mustUseCompany(tx.Context(), u); err != nil || enforced {
			return err
		}
		content, err := m.newLink(tx, forReset, u, u.Email)
		if err != nil {
			return err
		}
		// The thief may have chosen the name.
		content.Name, content.Values = "", map[string]string{"AccessReset": "yes"}
		return p.Mailer.Queue(tx, content)
	})
	return u, err
}

func (m *Account) mustUseCompany(ctx context.Context, u user.User) (bool, error) {
	err := m.checkCompany(ctx, u, forReset)
	if errors.Is(err, rules.ErrCompanyOnly) {
		return true, nil
	}
	return false, err
}

const noLinkSent = "No reset link was sent, because the user must use single sign-on. If they have administrative roles, take those away until they have signed in once"

type resetAccessRequest struct {
	ID   string `path:"id" doc:"The user's id." example:"0194f0a2-7c1e-7b3a-9d55-3f1c2b8e6a10"`
	Body struct {
		Email string `json:"email" doc:"The real owner's email address, which replaces the account's and receives the reset link. Required if the account's email address changed in the last 30 days." example:"ada@example.com"`
	}
}

type resetAccessResponse struct {
	Message string    `json:"message"`
	User    user.User `json:"user"`
	handiwork
}

// handiwork is what an attacker may have set up through the account, which a reset does not undo.
type handiwork struct {
	Clients     []custody.EditedClient `json:"clients" doc:"The OpenID Connect clients that the user created or changed. The reset leaves them as they are, so review each one."`
	Connections []custody.Work         `json:"connections" doc:"The single sign-on connections that the user created or changed. The reset leaves them as they are, so review each one."`
	SCIMTokens  []custody.Work         `json:"scim_tokens" doc:"The SCIM tokens that the user created. They keep working after the reset."`
}

func (m *Account) handiworkOf(ctx context.Context, u user.User) (h handiwork, err error) {
	p := m.Params()
	h = handiwork{Clients: []custody.EditedClient{}, Connections: []custody.Work{}, SCIMTokens: []custody.Work{}}
	if p.Edited != nil {
		h.Clients, err = p.Edited.EditedBy(ctx, u.TenantID, u.ID)
	}
	if p.Handiwork.Connections != nil && err == nil {
		h.Connections, err = p.Handiwork.Connections(ctx, u.TenantID, u.ID)
	}
	if p.Handiwork.SCIMTokens != nil && err == nil {
		h.SCIMTokens, err = p.Handiwork.SCIMTokens(ctx, u.TenantID, u.ID)
	}
	return h, err
}

func (m *Account) resetAccess(call *http_server.Call, request *resetAccessRequest) (resetAccessResponse, error) {
	u, err := m.ResetAccess(call.Context(), call.TenantID, request.ID, request.Body.Email)
	if err == nil {
		u, err = m.Params().Users.WithLock(call.Context(), u)
	}
	if err != nil {
		return resetAccessResponse{}, err
	}
	message := "Every way to sign in has been removed, and a reset link is on its way"
	if enforced, _ := m.mustUseCompany(call.Context(), u); enforced { // The reset has happened, whatever this says.
		message = "Every way to sign in has been removed. " + noLinkSent
	}
	left, err := m.handiworkOf(call.Context(), u)
	return resetAccessResponse{Message: message, User: u, handiwork: left}, err
}

func userCommand(app kit.Launcher) *cobra.Command {
	cmd := &cobra.Command{
		Use: "reset-access --id ID | USERNAME | EMAIL", Args: cobra.MaximumNArgs(1),
		Short: "Remove all of a user's credentials and send a reset link",
		Long: "Remove all of a user's credentials and send a reset link. Use this to recover a stolen account.\n" +
			"Prefer --id, because an attacker can change the username or email address and register another account under the old one.",
	}
	tenantID := cmd.Flags().String("tenant", kit.DefaultTenant, "the user's tenant")
	id := cmd.Flags().String("id", "", "id of the user, instead of a username or an email address")
	email := cmd.Flags().String("email", "", "email address of the real owner; required if the account's email address changed in the last 30 days")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if (*id == "") == (len(args) == 0) {
			return errors.New("name the user either with --id, or by a username or an email address")
		}
		var m *Account
		return database.RunOnExisting(cmd.Context(), app, func(ctx context.Context) error {
			find, name := m.Params().Users.Get, *id
			if name == "" {
				find, name = m.Params().Users.Find, args[0]
			}
			before, err := find(ctx, *tenantID, name)
			if err != nil {
				return err
			}
			if *id == "" && before.LastLoginAt == nil && before.Unclaimed {
				return fmt.Errorf("%s is an unverified account that nobody has signed in to, so it may be a decoy; find the stolen account's id, or give --id %s", name, before.ID)
			}
			after, err := m.ResetAccess(ctx, *tenantID, before.ID, *email)
			if err != nil {
				return err
			}
			cmd.Printf("Removed every way to sign in as %s (id %s, created %s).\n", before.Email, before.ID, before.CreatedAt.Format(time.DateOnly))
			if enforced, _ := m.mustUseCompany(ctx, after); enforced { // The reset has happened, whatever this says.
				cmd.Printf("%s.\nOr run \"sso unenforce --tenant %s\", and then this command again.\n", noLinkSent, *tenantID)
			} else {
				cmd.Printf("The server will mail a reset link to %s, which works for one hour.\n"+
					"By this command's settings the link leads to %s. If that is wrong, run it again with the server's.\n", after.Email, m.withLink(mailer.Mail{}, forReset, "...").Link)
			}
			left, err := m.handiworkOf(ctx, after)
			for _, c := range left.Clients {
				cmd.Printf("The user created or changed the client %s (%s). Check it, and replace its secret.\n", c.ClientID, c.Name)
			}
			for _, c := range left.Connections {
				cmd.Printf("The user created or changed the connection %s (%s). Check it, since it can sign in as its users.\n", c.ID, c.Name)
			}
			for _, token := range left.SCIMTokens {
				cmd.Printf("The user created the SCIM token %s (%s). Replace it.\n", token.ID, token.Name)
			}
			return err
		}, &m)
	}
	group := &cobra.Command{Use: "user"}
	group.AddCommand(cmd)
	return group
}

package user

import (
	"context"
	"encoding/json"
	"strings"

	"github.com/latchkey/latchkey/internal/bind"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/modules/kit"
)

var (
	errClosed       = kit.NewError(403, "REGISTRATION_DISABLED", "Registration is closed; ask an administrator for an account").Saying("user.error.registration_closed")
	errByInvitation = errClosed.WithMessage("Registration is by invitation only; ask an administrator for one").Saying("user.error.by_invitation")
	errOtherDomain  = errClosed.WithMessage("Email addresses at this domain cannot register").Saying("user.error.other_domain").About("email", kit.ReasonNotAllowed)
)

// rulesFor returns a tenant's rules, unless they forbid registering with this email address. A malformed one is left for validation to report.
func (m *UserManager) rulesFor(ctx context.Context, tenantID, address string) (*rules.Rules, error) {
	r, err := m.Params().Rules.Of(ctx, tenantID)
	switch address, malformed := ident.Email(address); {
	case err != nil:
		return nil, err
	case r.Registration == rules.Invite:
		return nil, errByInvitation
	case r.Registration != rules.Open:
		return nil, errClosed
	case malformed == nil && !r.AllowsDomainOf(address):
		return nil, errOtherDomain
	}
	return r, m.Params().Rules.CheckCompany(ctx, tenantID, rules.Entrant{Email: address})
}

// checkRequired adds to problems the required fields that a clean profile lacks.
func checkRequired(problems *kit.FieldErrors, required []string, fields Fields) {
	var u User
	fields.applyTo(&u)
	given := map[string]string{
		"username": u.Username, "display_name": u.DisplayName, "first_name": u.FirstName, "last_name": u.LastName, "avatar_url": u.AvatarURL,
	}
	var metadata map[string]json.RawMessage
	_ = json.Unmarshal([]byte(u.Metadata), &metadata) // What is no object has no members.
	for key, value := range metadata {
		text := string(value)
		_ = json.Unmarshal(value, &text) // Anything but a string stands for itself.
		if string(value) != "null" {
			given[rules.MetadataPrefix+key] = text
		}
	}
	for _, name := range required {
		if strings.TrimSpace(given[name]) == "" && !problems.Has(name) {
			problems.Check(name, bind.ErrRequired)
		}
	}
}

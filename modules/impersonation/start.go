package impersonation

import (
	"context"
	"fmt"
	"unicode/utf8"

	"github.com/latchkey/latchkey/internal/bind"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/events"
	"github.com/latchkey/latchkey/modules/kit"
)

const maxReason = 500

var errOff = kit.ErrNotFound.WithMessage("Impersonation is switched off; set impersonation.enabled")

// Started is the event user.impersonated, published when an administrator starts to impersonate a user. Its actor is the administrator.
type Started struct {
	UserID    string `json:"user_id"`
	SessionID string `json:"session_id"`
	Reason    string `json:"reason" personal:"true"`
}

// Topic implements events.Event.
func (e Started) Topic() events.Topic { return events.AboutUser("user.impersonated", e.UserID) }

func (m *impersonation) start(ctx context.Context, userID, reason string) (*auth.Grant, error) {
	switch reason = ident.OneLine(reason); {
	case !m.settings.Enabled:
		return nil, errOff
	case reason == "":
		return nil, bind.Invalid("reason", bind.ErrRequired)
	case utf8.RuneCountInString(reason) > maxReason:
		return nil, bind.Invalid("reason", kit.Because(kit.ReasonTooLong, fmt.Errorf("must be at most %d characters", maxReason)))
	}
	grant, err := m.Params().Sessions.Impersonate(ctx, userID, func(tx *database.Tx, sessionID string) error {
		return m.Params().Events.Publish(tx, Started{UserID: userID, SessionID: sessionID, Reason: reason})
	})
	if err == nil {
		m.started.Add(1)
	}
	return grant, err
}

package policy

import (
	"context"

	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/events"
	"github.com/latchkey/latchkey/modules/kit"
)

// SessionsEnded is the event session.all_ended.
type SessionsEnded struct {
	Count int `json:"count"`
}

// Topic implements events.Event.
func (SessionsEnded) Topic() events.Topic {
	return events.Topic{Name: "session.all_ended", ResourceType: "session"}
}

// endSessions ends all of a tenant's sessions and grants except the caller's, and returns how many it ended.
func (m *module) endSessions(ctx context.Context, tenantID string) (n int, err error) {
	var own string
	if caller := kit.CallerFrom(ctx).Principal; caller != nil {
		own = caller.SessionID
	}
	err = m.alone(ctx, tenantID, func(tx *database.Tx) error {
		if n, err = m.Params().Sessions.EndAll(tx, own); err != nil {
			return err
		}
		return m.Params().Events.Publish(tx, SessionsEnded{Count: n})
	})
	return n, err
}

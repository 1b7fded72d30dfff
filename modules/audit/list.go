package audit

import (
	"cmp"
	"context"
	"time"

	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

const defaultLimit = 50

// Entry is one recorded event.
type Entry struct {
	ID             string     `json:"id"`
	ActorID        string     `json:"actor_id" doc:"The id of the user who performed the action. Empty if no known user did."`
	AccessKeyID    string     `json:"access_key_id,omitempty" doc:"The id of the access key that was used, if any."`
	ImpersonatorID string     `json:"impersonator_id,omitempty" doc:"The id of the administrator who performed the action while impersonating the actor, if any."`
	ActionType     string     `json:"action_type" doc:"The name of the event, such as user.logged_in."`
	ResourceType   string     `json:"resource_type" doc:"The type of the resource that the event is about, such as user or role."`
	ResourceID     string     `json:"resource_id" doc:"The id of the resource that the event is about."`
	Metadata       kit.Object `json:"metadata" doc:"The fields of the event, which depend on its type."`
	IPAddress      string     `json:"ip_address"`
	UserAgent      string     `json:"user_agent"`
	RequestID      string     `json:"request_id"`
	CreatedAt      time.Time  `json:"created_at"`
}

// Query filters entries. A zero field does not filter.
type Query struct {
	ActorID        string    `query:"actor_id" doc:"Return only actions performed by the user with this id."`
	AccessKeyID    string    `query:"access_key_id" doc:"Return only actions performed with the access key that has this id."`
	ImpersonatorID string    `query:"impersonator_id" doc:"Return only actions that the administrator with this id performed while impersonating a user."`
	ActionType     string    `query:"action_type" doc:"Return only events with this name, such as user.logged_in."`
	ResourceType   string    `query:"resource_type" doc:"Return only events about this type of resource, such as user or role."`
	ResourceID     string    `query:"resource_id" doc:"Return only events about the resource with this id."`
	From           time.Time `query:"from" doc:"Return only entries from this time or later."`
	To             time.Time `query:"to" doc:"Return only entries from this time or earlier."`
	Limit          int       `query:"limit" binding:"min=0,max=100" doc:"The maximum number of entries to return. The default is 50."`
	Offset         int       `query:"offset" binding:"min=0" doc:"The number of entries to skip. The default is 0."`
}

// List returns the tenant's entries, newest first.
func (m *Audit) List(ctx context.Context, tenantID string, q Query) ([]Entry, error) {
	q.Limit = min(cmp.Or(max(q.Limit, 0), defaultLimit), kit.MaxPageSize)
	var rows []entryRow
	err := m.Params().Database.Read(ctx, tenantID, func(tx *database.Tx) (err error) {
		rows, err = listEntries(tx, q)
		return err
	})
	entries := make([]Entry, len(rows))
	for i, r := range rows {
		entries[i] = Entry{
			ID: r.ID, ActorID: r.ActorID, AccessKeyID: r.AccessKeyID, ImpersonatorID: r.ImpersonatorID, ActionType: r.ActionType, ResourceType: r.ResourceType, ResourceID: r.ResourceID,
			Metadata: join(r.Metadata, r.Personal), IPAddress: r.IPAddress, UserAgent: r.UserAgent, RequestID: r.RequestID, CreatedAt: r.CreatedAt,
		}
	}
	return entries, err
}

// Count returns how many of the tenant's entries match a query, ignoring its limit and offset.
func (m *Audit) Count(ctx context.Context, tenantID string, q Query) (n int64, err error) {
	err = m.Params().Database.Read(ctx, tenantID, func(tx *database.Tx) error {
		n, err = countEntries(tx, q)
		return err
	})
	return n, err
}

package access_key

import (
	"errors"
	"time"

	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/pagekit"
)

// console is the card on a user's page. Its template comes with the files of the pages' set.
func (m *AccessKeys) console() pagekit.Set {
	return pagekit.Set{
		Actions: []pagekit.Action{web.OnUser("delete-key", "user.update", "The access key has been deleted.",
			pagekit.Question{Title: "Delete this access key?", Text: "Programs that use it lose access to the account of {user} at once. This cannot be undone.", Button: "Delete access key"},
			func(v *web.Visit, id string) error { return m.revoke(v.Context(), v.Tenant, id, v.Get("key")) })},
		Cards: []pagekit.Card{{Slot: pagekit.UserPage, Order: -300, Template: "access-key-user.html", Load: m.loadCard}},
	}
}

type keysCard struct {
	Keys []AccessKey
	Now  time.Time
}

// loadCard returns nil if the user has a permission that the viewer lacks.
func (m *AccessKeys) loadCard(v pagekit.Visit, userID string) (any, error) {
	keys, err := m.listFor(v.Context(), v.TenantID(), userID)
	if errors.Is(err, kit.ErrForbidden) {
		return nil, nil
	}
	return keysCard{keys, m.Now()}, err
}

package web

import (
	"errors"
	"strings"

	"github.com/latchkey/latchkey/modules/user"
)

// Party is who or what an entry of a log names, for the console's template "party". URL is empty unless the viewer may open it.
type Party struct{ Name, URL string }

// pagesOf has the console's page for each type of resource, other than users, that has one.
var pagesOf = map[string]string{"role": "/admin/role", "tenant": "/admin/tenant", "oidc_client": "/admin/client"}

// Actor names a user by email address, if the viewer may read users. One who has
// been deleted, or belongs to another tenant, stays an id.
func (v *Visit) Actor(id string) Party {
	party, _ := v.userParty(id)
	return party
}

// Resource names what an event is about.
func (v *Visit) Resource(resourceType, id string) Party {
	if strings.HasPrefix(resourceType, "user") { // As events.Topic says.
		party, gone := v.userParty(id)
		if gone {
			party.Name += " (deleted)"
		}
		return party
	}
	if path := pagesOf[resourceType]; path != "" && id != "" && v.MaySee(path) {
		return Party{id, v.URL(path, "id", id)}
	}
	return Party{Name: id}
}

func (v *Visit) userParty(id string) (party Party, gone bool) {
	if id == "" || !v.Principal.Can("user.read") {
		return Party{Name: id}, false
	}
	u, err := v.section.Users.Get(v.Context(), v.Tenant, id)
	if err != nil {
		return Party{Name: id}, errors.Is(err, user.ErrNotFound)
	}
	return Party{u.Email, v.URL(UserPath, "id", id)}, false
}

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
	return v.userParty(id).Party
}

// Resource names what an event is about.
func (v *Visit) Resource(resourceType, id string) Party {
	if strings.HasPrefix(resourceType, "user") { // As events.Topic says.
		found := v.userParty(id)
		if found.gone {
			found.Name += " (deleted)"
		}
		return found.Party
	}
	if path := pagesOf[resourceType]; path != "" && id != "" && v.MaySee(path) {
		return Party{id, v.URL(path, "id", id)}
	}
	return Party{Name: id}
}

type foundParty struct {
	Party
	gone bool
}

// userParty looks each user up once. A log names the same ones again and again, and no cache holds those who are deleted.
func (v *Visit) userParty(id string) foundParty {
	found, seen := v.parties[id]
	if seen {
		return found
	}
	if found.Name = id; id != "" && v.Principal.Can("user.read") {
		u, err := v.section.Users.Get(v.Context(), v.Tenant, id)
		if found.gone = errors.Is(err, user.ErrNotFound); err == nil {
			found.Party = Party{u.Email, v.URL(UserPath, "id", id)}
		}
	}
	if v.parties == nil {
		v.parties = map[string]foundParty{}
	}
	v.parties[id] = found
	return found
}

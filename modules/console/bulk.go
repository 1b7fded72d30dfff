package console

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"time"

	"go.uber.org/zap"

	"github.com/latchkey/latchkey/internal/authority"
	"github.com/latchkey/latchkey/internal/program"
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

const (
	bulkPath = usersPath + "/bulk"
	// maxSelected is the longest page of the list.
	maxSelected = kit.MaxPageSize
	// After bulkTime no further user is processed, so that the report reaches the browser before a proxy times out.
	bulkTime = 20 * time.Second
)

var (
	errNobodySelected = kit.ErrValidation.WithMessage("Select at least one user")
	errTooMany        = kit.ErrValidation.WithMessage(fmt.Sprintf("Select at most %d users at a time", maxSelected))
)

// bulkPage is the confirmation page for a bulk action.
type bulkPage struct {
	Action     bulkAction
	Role, Also string
	Users      []selectedUser
	// URL is the action's URL, and Back is the list's.
	URL, Back string
}

type selectedUser struct {
	// Name is the email address, or the id where there is no such user.
	ID, Name, Refusal string
}

// applyToMany changes each user in a transaction of their own, so that one refusal undoes no other change.
// Its route needs only user.list, so it checks the chosen action's permission itself.
func (m *console) applyToMany(v *web.Visit) (web.Response, error) {
	page, err := m.readSelection(v)
	if err != nil {
		return web.Response{}, err
	}
	v.Under(usersPath)
	if page.Action.Warning != "" && !v.Confirmed() {
		return v.Render("users-confirm.html", fmt.Sprintf(page.Action.question, program.Count(len(page.Users), "user")), page)
	}
	done := m.applyToEach(v, page.Action, page.Users)
	if done == len(page.Users) {
		return v.DoneAt(nil, usersPath, append(listFilters(v), "applied", page.Action.Name, "count", strconv.Itoa(done))...)
	}
	return m.report(v, page, done)
}

func (m *console) readSelection(v *web.Visit) (page bulkPage, err error) {
	action, known := m.bulkAction(v.Get("action"))
	ids := v.All("user")
	if v.Checked("all") {
		ids = v.All("listed")
	}
	switch {
	case len(ids) == 0:
		return page, errNobodySelected
	case len(ids) > maxSelected:
		return page, errTooMany
	case !known:
		return page, kit.ErrValidation.WithMessage("Choose an action").Beside("action")
	case action.takesRole && v.Get("chosen_role") == "":
		return page, kit.ErrValidation.WithMessage("Choose a role").Beside("chosen_role")
	}
	// The managers would refuse each user in turn, and leave the viewer no way to re-authenticate.
	if err = v.Principal.Require(action.permission); err == nil && action.sensitive {
		err = authority.Sensitive(v.Principal, m.Now())
	}
	if err != nil {
		return page, err
	}
	page = bulkPage{Action: action, URL: v.URL(bulkPath, listFilters(v)...), Back: v.URL(usersPath, listFilters(v)...)}
	if action.takesRole {
		page.Role = v.Get("chosen_role")
	}
	if action.shutsOut {
		page.Also = m.OnDisable.Label
	}
	page.Users, err = m.nameUsers(v, ids)
	return page, err
}

func (m *console) nameUsers(v *web.Visit, ids []string) (named []selectedUser, err error) {
	for i, id := range ids {
		if slices.Index(ids, id) < i {
			continue
		}
		u, err := m.Params().Users.Get(v.Context(), v.Tenant, id)
		if err != nil && !errors.Is(err, user.ErrNotFound) {
			return nil, err
		}
		named = append(named, selectedUser{ID: id, Name: cmp.Or(u.Email, id)})
	}
	return named, nil
}

// applyToEach notes each refusal, and returns how many users it changed.
func (m *console) applyToEach(v *web.Visit, action bulkAction, users []selectedUser) (done int) {
	started, failed := time.Now(), false
	for i, u := range users {
		if failed || time.Since(started) > bulkTime {
			users[i].Refusal = "The server stopped before it reached this user. Try again."
			continue
		}
		// "Select all" includes the viewer, who would shut themselves out halfway through.
		if u.ID == v.Principal.UserID && action.Warning != "" {
			users[i].Refusal = "This is your own account. Change it from its own page."
			continue
		}
		err := action.do(v, u.ID)
		switch refusal, safe := errors.AsType[*kit.Error](err); {
		case err == nil:
			done++
		case safe && refusal.Status < http.StatusInternalServerError:
			users[i].Refusal = refusal.Message + "."
		default:
			m.Site.Logger.Error("A bulk action failed", zap.String("action", action.Name), zap.String("user_id", u.ID), zap.Error(err))
			users[i].Refusal, failed = "The server failed. Check this user, and try again.", true
		}
	}
	return done
}

// listFilters returns the list's parameters, as Visit.URL takes them. They travel in the
// action's URL, so that the viewer comes back to the list as it was.
func listFilters(v *web.Visit) (pairs []string) {
	for _, name := range []string{"keywords", "match", "status", "locked", "role", "page_size"} {
		pairs = append(pairs, name, v.Get(name))
	}
	return pairs
}

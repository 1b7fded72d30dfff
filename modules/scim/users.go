package scim

import (
	"cmp"
	"errors"
	"net/http"

	"github.com/latchkey/latchkey/internal/authority"
	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

var errNoUser = kit.ErrNotFound.WithMessage("There is no such user at this token's domains")

// resourcesOf makes one query for all their groups.
func (x *exchange) resourcesOf(tx *database.Tx, accounts ...account) (all []object, err error) {
	ids := make([]string, len(accounts))
	for i, a := range accounts {
		ids[i] = a.ID
	}
	groups, err := membershipsOf(tx, x.realm, ids...)
	for _, a := range accounts {
		all = append(all, x.resourceOf(a, groups))
	}
	return all, err
}

func (x *exchange) readUser(tx *database.Tx, id string) (account, object, error) {
	a, err := findAccount(tx, x.reach, id)
	if err != nil {
		return a, nil, err
	}
	all, err := x.resourcesOf(tx, a)
	return a, all[0], err
}

func (x *exchange) getUser() (http_server.Raw, error) {
	var r object
	err := x.read(func(tx *database.Tx) (err error) {
		_, r, err = x.readUser(tx, x.id)
		return err
	})
	return x.resource(http.StatusOK, r, err)
}

// search answers a request for a list.
func (x *exchange) search(find func(tx *database.Tx, where *term, w window) ([]object, int64, error)) (http_server.Raw, error) {
	where, err := parseFilter(x.query.Get("filter"))
	w, badWindow := x.window()
	var resources []object
	var total int64
	if err = cmp.Or(err, badWindow); err == nil {
		err = x.read(func(tx *database.Tx) error {
			resources, total, err = find(tx, where, w)
			return err
		})
	}
	if err != nil {
		return http_server.Raw{}, err
	}
	return x.list(resources, total, w)
}

func (x *exchange) listUsers() (http_server.Raw, error) {
	return x.search(func(tx *database.Tx, where *term, w window) ([]object, int64, error) {
		accounts, total, err := listAccounts(tx, x.reach, where, w)
		if err != nil {
			return nil, 0, err
		}
		resources, err := x.resourcesOf(tx, accounts...)
		return resources, total, err
	})
}

func (x *exchange) replaceUser() (http_server.Raw, error) {
	return x.changeUser(func(object) (object, error) { return x.body, nil })
}

func (x *exchange) patchUser() (http_server.Raw, error) {
	operations, unreadable := operationsOf(x.body)
	return x.changeUser(func(r object) (object, error) {
		delete(r, "groups") // They cannot be changed here, and may be many.
		return r, cmp.Or(unreadable, applyAll(operations, r))
	})
}

// changeUser stores the result of editing the user's resource. If a change that would have deactivated the user is refused,
// they are deactivated anyway. Someone who has left must not keep access because their new email address is invalid.
func (x *exchange) changeUser(edit func(object) (object, error)) (http_server.Raw, error) {
	var r object
	var leaves bool
	err := x.write(&x.changes.users, func(tx *database.Tx) error {
		a, before, err := x.readUser(tx, x.id)
		if err != nil {
			return err
		}
		after, err := edit(before)
		active, _ := activeIn(after)
		if leaves = a.Status == user.Active && active != nil && !*active; err != nil {
			return err
		}
		w, err := x.wishOf(after)
		if err != nil {
			return err
		}
		if err := x.fulfil(tx, a, w); err != nil {
			return err
		}
		_, r, err = x.readUser(tx, x.id)
		return err
	})
	if refusal, ok := errors.AsType[*kit.Error](err); ok && leaves && traffic.IsRefusal(err) && x.write(&x.changes.users, x.onlyDeactivate) == nil {
		err = refusal.WithMessage(refusal.Message + ". The user has been deactivated, and nothing else was changed")
	}
	return x.resource(http.StatusOK, r, err)
}

func (x *exchange) onlyDeactivate(tx *database.Tx) error {
	a, err := findAccount(tx, x.reach, x.id)
	if err != nil {
		return err
	}
	row := a.row(tx)
	if _, err := x.setActive(tx, a, &row, false); err != nil {
		return err
	}
	return x.saveUser(tx, row, deactivated)
}

func (x *exchange) deleteUser() (http_server.Raw, error) {
	return noContent, x.write(&x.changes.users, func(tx *database.Tx) error {
		p := x.Params()
		a, err := findAccount(tx, x.reach, x.id)
		if err != nil {
			return err
		}
		administers, err := x.administers(tx, a.ID)
		if err != nil {
			return err
		}
		// Deleting a user whom an administrator has disabled would let them back in as a new user.
		if a.Created && !administers && !a.isShutOut() {
			return cmp.Or(p.Events.Publish(tx, UserChanged{a.ID, x.token.ID, deleted}), p.Users.Delete(tx.Context(), tx.TenantID(), a.ID))
		}
		row := a.row(tx)
		if _, err := x.setActive(tx, a, &row, false); err != nil {
			return err
		}
		if err := leaveGroups(tx, x.realm, a.ID); err != nil {
			return err
		}
		row.UserNameKey, row.Attributes = nil, "{}"
		return x.saveUser(tx, row, deleted)
	})
}

// administers reports whether a user holds one of Latchkey's own permissions.
func (x *exchange) administers(tx *database.Tx, id string) (bool, error) {
	p := x.Params()
	u, err := p.Users.Get(tx.Context(), tx.TenantID(), id)
	if err != nil {
		return false, err
	}
	grants, err := p.RBAC.Grants(tx.Context(), tx.TenantID(), u.Roles)
	return authority.Administers(grants), err
}

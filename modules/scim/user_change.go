package scim

import (
	"cmp"
	"errors"
	"net/http"
	"slices"
	"strings"

	"github.com/latchkey/latchkey/internal/custody"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/user"
)

func (x *exchange) checkAddress(address string) error {
	switch {
	case address == "":
		return because(errValue, "The user needs an email address, in emails or as userName")
	case !x.covers(address):
		return because(errValue, "%.255q is not an email address at this token's domains, which are %s", address, strings.Join(x.domains, ", "))
	}
	return nil
}

func (x *exchange) checkUserName(tx *database.Tx, userName, ownID string) error {
	ids, err := holdersOfName(tx, x.reach, ident.Key(userName))
	if err == nil && slices.ContainsFunc(ids, func(id string) bool { return id != ownID }) {
		return because(errUniqueness, "A user with the userName %q exists", userName)
	}
	return err
}

func (x *exchange) createUser() (http_server.Raw, error) {
	w, err := x.wishOf(x.body)
	if err != nil {
		return http_server.Raw{}, err
	}
	w.active = cmp.Or(w.active, new(true))
	if *w.profile.DisplayName == "" {
		w.profile.DisplayName = cmp.Or(user.Profile{DisplayName: new(strings.TrimSpace(*w.profile.FirstName + " " + *w.profile.LastName))}.Usable().DisplayName, new(""))
	}
	var r object
	err = x.write(&x.changes.users, func(tx *database.Tx) error {
		if err := cmp.Or(x.checkAddress(w.address), x.checkUserName(tx, w.userName, "")); err != nil {
			return err
		}
		a, err := x.vacancyFor(tx, w)
		if err == nil {
			err = x.fulfilAs(tx, a, w, created)
		}
		if err == nil {
			_, r, err = x.readUser(tx, a.ID)
		}
		return err
	})
	return x.resource(http.StatusCreated, r, err)
}

// vacancyFor returns the account for a new resource. That is a new account, one that the directory deleted
// earlier, or one whose email address was never verified. The last kind loses everything that its creator set.
func (x *exchange) vacancyFor(tx *database.Tx, w wish) (account, error) {
	p, ctx := x.Params(), tx.Context()
	u, err := p.Users.Find(ctx, tx.TenantID(), w.address)
	if errors.Is(err, user.ErrNotFound) || u.GivesWayTo(w.address) {
		fields := user.Fields{Profile: w.profile, Email: &w.address}
		if c := x.connection; c != nil && len(c.DefaultRoles) > 0 {
			fields.Roles = &c.DefaultRoles
		}
		u, err = p.Users.Create(ctx, tx.TenantID(), user.NewUser{Fields: fields})
		return account{ID: u.ID, Email: u.Email, Status: u.Status, Created: true}, err
	}
	if err == nil {
		u, err = p.Users.Hold(tx, u.ID)
	}
	if err != nil {
		return account{}, err
	}
	a, err := findAnyAccount(tx, u.ID)
	if err != nil {
		return a, err
	}
	unproved := u.Unclaimed || u.Unvouched
	administers, err := x.administers(tx, u.ID)
	if err != nil || !unproved && !a.isDeleted() || unproved && administers || ident.Mailbox(u.Email) != ident.Mailbox(w.address) {
		return a, cmp.Or(err, because(errUniqueness, "A user with the email address %s exists", w.address))
	}
	if unproved {
		return a, p.Invitees.TakeOver(tx, custody.Application{UserID: u.ID, Profile: "{}"})
	}
	if !w.identifies(a) {
		return a, because(errUniqueness, "The email address %s belongs to the account of a deleted user, who may be another person. An administrator must delete that account, or change its email address", w.address)
	}
	return a, nil
}

// identifies reports whether a new resource is certainly the same person as an account. An
// externalId that is only their name could pass to a namesake along with the email address.
func (w wish) identifies(a account) bool {
	isName := func(name string) bool {
		local, _, _ := strings.Cut(name, "@")
		return strings.EqualFold(w.externalID, name) || strings.EqualFold(w.externalID, local)
	}
	return w.externalID != "" && w.externalID == a.ExternalID && !isName(w.address) && !isName(w.userName)
}

// fulfil changes a user who is within reach.
func (x *exchange) fulfil(tx *database.Tx, a account, w wish) error {
	if ident.Key(w.userName) != ident.Key(cmp.Or(a.UserName, a.Email)) {
		if err := x.checkUserName(tx, w.userName, a.ID); err != nil {
			return err
		}
	}
	return x.fulfilAs(tx, a, w, "")
}

// fulfilAs applies a wish and publishes change, or works out the change itself if that is "".
func (x *exchange) fulfilAs(tx *database.Tx, a account, w wish, change string) error {
	fields := user.Fields{Profile: w.profile}
	if w.address != "" && ident.Mailbox(w.address) != ident.Mailbox(a.Email) {
		// Whoever receives an account's email can reset its password.
		if administers, err := x.administers(tx, a.ID); err != nil || administers {
			return cmp.Or(err, because(errMutability, "SCIM cannot change the email address of a user who has administrative permissions"))
		}
		if a.isShutOut() { // The old email address would be free for a new account.
			return because(errMutability, "SCIM cannot change the email address of a user whom an administrator has disabled")
		}
		if err := x.checkAddress(w.address); err != nil {
			return err
		}
		fields.Email = &w.address
	}
	if _, err := x.Params().Users.Update(tx.Context(), tx.TenantID(), a.ID, fields); err != nil {
		return err
	}
	row := a.row(tx)
	row.UserName, row.UserNameKey, row.ExternalID, row.Attributes = w.userName, new(ident.Key(w.userName)), w.externalID, string(w.rest)
	if w.active != nil {
		did, err := x.setActive(tx, a, &row, *w.active)
		if change = cmp.Or(change, did); err != nil {
			return err
		}
	}
	return x.saveUser(tx, row, cmp.Or(change, updated))
}

// setActive returns what it has done, or "". It enables only an account that SCIM itself has disabled.
func (x *exchange) setActive(tx *database.Tx, a account, row *userRow, active bool) (change string, err error) {
	var status user.Status
	switch {
	case !active && a.Status == user.Active:
		status, change = user.Inactive, deactivated
	case active && a.Status == user.Inactive && a.Deactivated:
		status, change = user.Active, reactivated
	default:
		return "", nil
	}
	row.Deactivated = !active
	_, err = x.Params().Users.Update(tx.Context(), tx.TenantID(), a.ID, user.Fields{Status: &status})
	return change, err
}

func (x *exchange) saveUser(tx *database.Tx, row userRow, change string) error {
	row.UpdatedAt = x.Now()
	if err := putUserRow(tx, row); err != nil {
		return err
	}
	if err := x.giveRoles(tx, x.reach, row.UserID); err != nil {
		return err
	}
	return x.Params().Events.Publish(tx, UserChanged{row.UserID, x.token.ID, change})
}

// onUserUpdated records any change of status as an administrator's. SCIM marks its own changes afterwards.
func onUserUpdated(tx *database.Tx, e user.Updated) error {
	if !slices.Contains(e.Fields, "status") {
		return nil
	}
	return clearDeactivated(tx, e.UserID)
}

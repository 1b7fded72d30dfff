package scim

import (
	"cmp"
	"net/http"
	"strings"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
)

var errNoGroup = kit.ErrNotFound.WithMessage("There is no such group")

func (x *exchange) groupResource(tx *database.Tx, g groupRow) (object, error) {
	r := object{"schemas": []string{groupSchema}, "id": g.ID, "displayName": g.Name, "meta": x.meta("Group", g.ID, g.CreatedAt, g.UpdatedAt)}
	if r.put("externalId", g.ExternalID); !x.wants("members") {
		return r, nil
	}
	ids, err := membersOf(tx, g.ID)
	members := make([]member, len(ids))
	for i, id := range ids {
		members[i] = member{id, "User"}
	}
	r["members"] = members
	return r, err
}

type member struct {
	Value string `json:"value"`
	Type  string `json:"type"`
}

func (x *exchange) getGroup() (http_server.Raw, error) {
	var r object
	err := x.read(func(tx *database.Tx) error {
		g, err := findGroup(tx, x.realm, x.id)
		if err == nil {
			r, err = x.groupResource(tx, g)
		}
		return err
	})
	return x.resource(http.StatusOK, r, err)
}

// pageOfMembers ends a page early once its groups have this many members in total, which limits the size of a response. The client asks for the rest.
const pageOfMembers = 100_000

func (x *exchange) listGroups() (http_server.Raw, error) {
	return x.search(func(tx *database.Tx, where *term, w window) (resources []object, total int64, err error) {
		groups, total, err := listGroupRows(tx, x.realm, where, w)
		for i, shown := 0, 0; i < len(groups) && shown < pageOfMembers && err == nil; i++ {
			var r object
			r, err = x.groupResource(tx, groups[i])
			members, _ := r["members"].([]member)
			resources, shown = append(resources, r), shown+len(members)
		}
		return resources, total, err
	})
}

// wholeGroup returns the operations for a POST or a PUT. A request that does not list members leaves them unchanged.
func (x *exchange) wholeGroup() (all []operation) {
	for _, name := range []string{"displayName", "externalId", "members"} {
		if value := x.body.get(name); value != nil || name == "displayName" {
			all = append(all, operation{"replace", target{name: name}, value})
		}
	}
	return all
}

func (x *exchange) createGroup() (http_server.Raw, error) {
	r, err := x.changeGroup(created, x.wholeGroup(), true)
	return x.resource(http.StatusCreated, r, err)
}

func (x *exchange) replaceGroup() (http_server.Raw, error) {
	r, err := x.changeGroup(updated, x.wholeGroup(), true)
	return x.resource(http.StatusOK, r, err)
}

// patchGroup returns no body unless the request asks for attributes, so its time does not grow with the group.
func (x *exchange) patchGroup() (http_server.Raw, error) {
	operations, err := operationsOf(x.body)
	if err != nil {
		return http_server.Raw{}, err
	}
	shown := x.query.Get("attributes") != ""
	r, err := x.changeGroup(updated, operations, shown)
	if !shown {
		return noContent, err
	}
	return x.resource(http.StatusOK, r, err)
}

func (x *exchange) deleteGroup() (http_server.Raw, error) {
	_, err := x.changeGroup(deleted, []operation{{verb: "remove", target: target{name: "members"}}}, false)
	return noContent, err
}

// changeGroup applies operations, and then updates the roles of the affected users. If shown is true it returns the resource.
func (x *exchange) changeGroup(change string, operations []operation, shown bool) (r object, err error) {
	var members memberChange
	err = x.write(&x.changes.groups, func(tx *database.Tx) (err error) {
		before := groupRow{TenantID: tx.TenantID(), ID: kit.NewID(), Realm: x.realm, ConnectionID: x.token.ConnectionID, CreatedAt: x.Now()}
		if change != created {
			if before, err = findGroup(tx, x.realm, x.id); err != nil {
				return err
			}
		}
		var g groupRow
		if g, members, err = edited(before, operations); err != nil {
			return err
		}
		g.UpdatedAt = x.Now()
		if err := putGroup(tx, g); err != nil {
			return err
		}
		added, removed, err := x.changeMembers(tx, g.ID, &members)
		if err == nil && change == deleted {
			err = removeGroup(tx, g.ID)
		}
		if err == nil {
			err = x.followGroup(tx, before, g, added, removed)
		}
		if err == nil && shown {
			r, err = x.groupResource(tx, g)
		}
		if err != nil {
			return err
		}
		return x.Params().Events.Publish(tx, GroupChanged{g.ID, x.token.ID, g.Name, change, len(added), len(removed)})
	})
	return r, cmp.Or(err, members.refusal)
}

// edited returns a group as operations leave it, and what they do to its members. It ignores attributes that a group does not have.
func edited(g groupRow, operations []operation) (_ groupRow, members memberChange, err error) {
	for i := 0; i < len(operations) && err == nil; i++ {
		o := operations[i]
		value := object{o.name: o.value}
		if o.verb == "remove" {
			value = nil
		}
		switch strings.ToLower(o.extension + o.name) {
		case "displayname":
			g.Name, err = value.name("displayName")
		case "externalid":
			g.ExternalID, err = value.name("externalId")
		case "members":
			err = members.apply(o)
		}
	}
	if g.NameKey = ident.Fold(g.Name); err == nil && g.Name == "" {
		err = because(errValue, "displayName is required")
	}
	return g, members, err
}

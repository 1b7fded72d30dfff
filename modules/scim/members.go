package scim

import (
	"cmp"
	"maps"
	"slices"

	"github.com/latchkey/latchkey/modules/database"
)

// memberChange is the sum of a request's operations on a group's members.
type memberChange struct {
	// emptied is true if every member who is not wanted is removed.
	emptied bool
	// wanted says, of each user who was named, whether they are to be a member.
	wanted map[string]bool
	// refusal is set if someone could not be added, but the rest of the request was applied.
	refusal error
}

func (c *memberChange) apply(o operation) error {
	listed, err := idsIn(o.value)
	if err != nil {
		return err
	}
	if o.part != "" {
		return because(errPath, "A member is added or removed whole, and its %.70q cannot be changed", o.part)
	}
	// Entra removes one member with the path "members" and a value, so only an operation with neither filter nor value removes all.
	if o.where == nil && (o.verb == "replace" || o.verb == "remove" && o.value == nil) {
		*c = memberChange{emptied: true}
	}
	if c.wanted == nil {
		c.wanted = map[string]bool{}
	}
	if o.where != nil {
		picked, err := idsPicked(*o.where)
		if err != nil {
			return err
		}
		for _, id := range picked {
			c.wanted[id] = o.verb == "add"
		}
	}
	for _, id := range listed {
		c.wanted[id] = o.verb != "remove"
	}
	return nil
}

func idsIn(value any) (ids []string, err error) {
	for _, item := range asList(value) {
		o, is := asObject(item)
		if !is {
			o = object{"value": item}
		}
		if o.text("value") == "" {
			return nil, because(errValue, "Each member needs a user's id as its value")
		}
		ids = append(ids, o.text("value"))
	}
	return ids, nil
}

func idsPicked(t term) ([]string, error) {
	if id, is := t.value.(string); is && t.operator == "eq" && t.attribute == "value" {
		return []string{id}, nil
	}
	if t.operator != "or" {
		return nil, because(errFilter, `Members are picked only by value eq "id"`)
	}
	left, leftErr := idsPicked(t.operands[0])
	right, rightErr := idsPicked(t.operands[1])
	return append(left, right...), cmp.Or(leftErr, rightErr)
}

// changeMembers reads only the rows of the named users, unless the group is being
// emptied. A user who cannot be added fails the request, but the removals still happen.
func (x *exchange) changeMembers(tx *database.Tx, groupID string, c *memberChange) (added, removed []string, err error) {
	var current []string
	if c.emptied {
		current, err = membersOf(tx, groupID)
	} else {
		current, err = membersAmong(tx, groupID, slices.Collect(maps.Keys(c.wanted)))
	}
	if err != nil {
		return nil, nil, err
	}
	for _, id := range current {
		if !c.wanted[id] {
			removed = append(removed, id)
		}
		delete(c.wanted, id)
	}
	for _, id := range slices.Sorted(maps.Keys(c.wanted)) {
		if c.wanted[id] {
			added = append(added, id)
		}
	}
	reached, err := withinReach(tx, x.reach, added)
	if err != nil {
		return nil, nil, err
	}
	if i := slices.IndexFunc(added, func(id string) bool { return !reached[id] }); i >= 0 {
		const problem = "The member %.130q is not a user at this token's domains. A group cannot be a member"
		if len(removed) == 0 {
			return nil, nil, because(errValue, problem, added[i])
		}
		added, c.refusal = nil, because(errValue, problem+". Nobody was added, and the rest of the request was applied", added[i])
	}
	return added, removed, cmp.Or(insertMembers(tx, groupID, added), deleteMembers(tx, groupID, removed))
}

package scim

import (
	"cmp"
	"maps"
	"slices"
	"strings"
)

// maxOperations is high because Entra sends one for each member whom it adds to a group, or removes.
const maxOperations = 1000

// operation is one step of a PATCH, with a path.
type operation struct {
	// verb is add, replace or remove.
	verb string
	target
	value any
}

// operationsOf reads a PATCH, and returns the valid operations together with the first error.
func operationsOf(body object) (all []operation, err error) {
	listed := asList(body.get("Operations"))
	if len(listed) == 0 {
		return nil, because(errSyntax, "Operations must be a list of at least one operation")
	}
	r := operationReader{left: maxOperations}
	for i := 0; i < len(listed) && r.left >= 0; i++ {
		given, _ := asObject(listed[i])
		r.read(given)
	}
	return r.good, r.first
}

type operationReader struct {
	good  []operation
	first error
	left  int
}

func (r *operationReader) fail(err error) { r.first = cmp.Or(r.first, err) }

// read expands an operation with no path into one for each name in its value, where Entra also puts paths.
func (r *operationReader) read(given object) {
	switch verb, path := strings.ToLower(given.text("op")), given.text("path"); {
	case verb != "add" && verb != "replace" && verb != "remove":
		r.fail(because(errSyntax, "Each operation's op must be add, replace or remove"))
	case verb != "remove" && !given.has("value"):
		r.fail(because(errValue, "An operation that adds or replaces needs a value"))
	case path != "":
		r.add(verb, object{path: given.get("value")})
	case verb == "remove":
		r.fail(because(errNoTarget, "An operation that removes needs a path"))
	case given.object("value") == nil:
		r.fail(because(errValue, "An operation with no path needs an object as its value"))
	default:
		r.add(verb, given.object("value"))
	}
}

func (r *operationReader) add(verb string, values object) {
	for _, path := range slices.Sorted(maps.Keys(values)) {
		if r.left--; r.left < 0 {
			r.fail(because(errValue, "A request may have at most %d operations", maxOperations))
			return
		}
		t, err := parseTarget(path)
		switch inner, is := asObject(values[path]); {
		case err != nil:
			r.fail(err)
		case is && strings.EqualFold(t.name, userSchema):
			r.add(verb, inner)
		default:
			r.good = append(r.good, operation{verb, t, values[path]})
		}
	}
}

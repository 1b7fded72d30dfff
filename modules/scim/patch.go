package scim

import (
	"encoding/json"
	"maps"
	"reflect"
	"slices"
	"strings"
)

const (
	// maxValues bounds each of a user's lists, such as their phone numbers.
	maxValues = 200
	// maxWork is the budget of one request's operations on a user, in bytes.
	maxWork = 4 << 20
)

// applyAll edits a user's resource. After an error it applies only the operations that set active, so that a user who has left is still deactivated.
//
// It runs under the tenant's lock, and a short request can copy a value to each item of a list and then compare them all. So the work has a budget.
func applyAll(operations []operation, resource object) (err error) {
	budget := maxWork
	for _, o := range operations {
		if err == nil {
			if budget -= o.costOn(resource); budget < 0 {
				err = because(errValue, "The operations are too large or too many for one request")
			}
		}
		if err == nil {
			err = o.applyTo(resource)
		} else if strings.EqualFold(o.extension+o.name+o.part, "active") && o.where == nil && o.verb != "remove" {
			resource.set("active", o.value)
		}
	}
	return err
}

// costOn returns roughly the most bytes that the operation can read or write.
func (o operation) costOn(resource object) int {
	own, passes := sizeOf(o.value), 1+len(asList(o.value))
	if o.where != nil {
		terms, size := o.where.measure()
		own, passes = own+size, passes+terms
	}
	if o.where != nil || o.part != "" || len(asList(o.value)) > 1 {
		own *= maxValues
	}
	return own + passes*sizeOf(resource)
}

// sizeOf is about the length of a value's JSON.
func sizeOf(value any) int {
	size := 4
	switch value := value.(type) {
	case string:
		size += len(value)
	case json.Number:
		size += len(value)
	case []any:
		for _, item := range value {
			size += sizeOf(item)
		}
	default:
		o, _ := asObject(value)
		for name, inner := range o {
			size += len(name) + sizeOf(inner)
		}
	}
	return size
}

// applyTo edits a user's resource.
func (o operation) applyTo(resource object) error {
	holder := resource
	if o.extension != "" {
		holder = ensure(resource, o.extension)
	}
	list, isList := holder.get(o.name).([]any)
	if len(list)+len(asList(o.value)) > maxValues || len(holder) > maxNames {
		return because(errValue, "A user may have at most %d attributes, and %d values in each", maxNames, maxValues)
	}
	switch {
	case o.where != nil || isList && o.part != "":
		return o.applyToSome(holder, list)
	case o.part != "":
		o.assign(ensure(holder, o.name), o.part)
	default:
		o.assign(holder, o.name)
	}
	return nil
}

// ensure returns the object under a name, which it adds if there is none.
func ensure(holder object, name string) object {
	inner := holder.object(name)
	if inner == nil {
		inner = object{}
		holder.set(name, inner)
	}
	return inner
}

// assign applies the operation to one attribute as a whole.
func (o operation) assign(holder object, name string) {
	list, isList := holder.get(name).([]any)
	parts, isObject := asObject(o.value)
	switch {
	case o.verb == "remove" && isList && o.value != nil: // Only those that are listed go.
		holder.set(name, slices.DeleteFunc(list, func(item any) bool { return containsValue(asList(o.value), item) }))
	case o.verb == "remove":
		holder.set(name, nil)
	case o.verb == "add" && isList:
		for _, item := range asList(o.value) {
			list = append(slices.DeleteFunc(list, func(old any) bool { return containsValue([]any{item}, old) }), item)
			keepOnePrimary(list, len(list)-1)
		}
		holder.set(name, list)
	case isObject && holder.object(name) != nil:
		for part, value := range parts {
			holder.object(name).set(part, value)
		}
	default:
		holder.set(name, o.value)
	}
}

// containsValue compares objects by their value, and by their type where both have one.
func containsValue(list []any, item any) bool {
	b, _ := asObject(item)
	return slices.ContainsFunc(list, func(other any) bool {
		if a, _ := asObject(other); a.text("value") != "" {
			return strings.EqualFold(a.text("value"), b.text("value")) && (a.text("type") == "" || b.text("type") == "" || strings.EqualFold(a.text("type"), b.text("type")))
		}
		return reflect.DeepEqual(other, item)
	})
}

func isPrimary(item any) bool {
	o, _ := asObject(item)
	primary, _ := truthOf(o.get("primary"))
	return primary
}

// keepOnePrimary clears primary on the other values if the changed value is now primary.
func keepOnePrimary(list []any, changed int) {
	for i, item := range list {
		if o, _ := asObject(item); i != changed && isPrimary(list[changed]) && isPrimary(item) {
			o.set("primary", false)
		}
	}
}

// applyToSome edits the values of a list that the path selects. If a filter
// such as type eq "work" selects none, it creates that value, as Entra expects.
func (o operation) applyToSome(holder object, list []any) error {
	picks := func(item any) bool {
		value, is := asObject(item)
		return is && (o.where == nil || o.where.matches(value))
	}
	if o.verb == "remove" && o.part == "" {
		holder.set(o.name, slices.DeleteFunc(list, picks))
		return nil
	}
	if o.verb != "remove" && !slices.ContainsFunc(list, picks) {
		if o.where == nil || o.where.operator != "eq" {
			return because(errNoTarget, "No value of %.70q matches the path", o.name)
		}
		list = append(list, object{o.where.attribute: o.where.value})
	}
	for i, item := range list {
		if !picks(item) {
			continue
		}
		// Each gets a copy, or a later operation on one would change them all.
		own := operation{verb: o.verb, value: copyOf(o.value)}
		if value, _ := asObject(item); o.part != "" {
			own.assign(value, o.part)
		} else if _, is := asObject(o.value); is {
			own.assign(object{"item": value}, "item")
		} else {
			return because(errValue, "A value of %.70q must be an object", o.name)
		}
		keepOnePrimary(list, i)
	}
	holder.set(o.name, list)
	return nil
}

func copyOf(value any) any {
	if o, is := asObject(value); is {
		return maps.Clone(o)
	}
	if list, is := value.([]any); is {
		return slices.Clone(list)
	}
	return value
}

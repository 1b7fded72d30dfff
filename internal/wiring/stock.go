package wiring

import (
	"reflect"
	"runtime"
	"strings"
)

// Subscribers is provided by the events module.
type Subscribers interface {
	// Foreign reports whether events of a type have a subscriber that is not Latchkey's own.
	Foreign(reflect.Type) bool
}

// IsStock reports whether a function is Latchkey's own. Composers hand over theirs with the same calls, so only
// its package tells. internal/web does not count, since it serves composers' pages too.
func IsStock(function any) bool {
	root := strings.TrimSuffix(reflect.TypeFor[Subscribers]().PkgPath(), "internal/wiring")
	name, ours := strings.CutPrefix(runtime.FuncForPC(reflect.ValueOf(function).Pointer()).Name(), root)
	return ours && !strings.Contains(name, "_test.") && (strings.HasPrefix(name, "modules/") || strings.HasPrefix(name, "internal/") && !strings.HasPrefix(name, "internal/web."))
}

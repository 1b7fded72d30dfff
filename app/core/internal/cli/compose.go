package cli

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"go.uber.org/dig"
	"go.uber.org/fx"

	"github.com/latchkey/latchkey/internal/program"
	"github.com/latchkey/latchkey/internal/wiring"
	"github.com/latchkey/latchkey/modules/kit"
)

// Compose builds an application, and words its error for people.
func Compose(host kit.Host, modules ...fx.Option) (*fx.App, error) {
	app := fx.New(fx.NopLogger, fx.Options(modules...), kit.Runtime(host))
	return app, explain(app.Err(), modules...)
}

// explain drops fx's account of which constructor called which, and names the modules that are missing.
func explain(err error, modules ...fx.Option) error {
	if err == nil {
		return nil
	}
	if err = dig.RootCause(err); !strings.HasPrefix(err.Error(), "missing type") {
		return err
	}
	params, _ := program.Declared[wiring.ParamsType](fx.Options(modules...)) // err says more than its error would.
	var calls []string
	for _, missing := range missingTypes(err) {
		name, scope, _ := strings.Cut(provider(missing, params), ",")
		if call := fmt.Sprintf("%s.Module(%q)", name, cmp.Or(scope, name)); name != "" && !slices.Contains(calls, call) {
			calls = append(calls, call)
		}
	}
	if len(calls) == 0 {
		return fmt.Errorf("%w; add the module that provides it", err)
	}
	return fmt.Errorf("a module is missing; add %s", strings.Join(calls, " and "))
}

// provider names the module that provides a type, or returns "". A type that embeds kit.Module
// is its own package's. For any other, a field of that type in some Params has a from tag.
func provider(t reflect.Type, params []wiring.ParamsType) string {
	if t.Implements(reflect.TypeFor[interface{ BindSettings(any) }]()) {
		name, _, _ := strings.Cut(strings.TrimPrefix(t.String(), "*"), ".")
		return name
	}
	for _, p := range params {
		for _, field := range reflect.VisibleFields(p) {
			if from := field.Tag.Get("from"); from != "" && field.Type == t {
				return from
			}
		}
	}
	return ""
}

// missingTypes reads the types out of dig's error, which offers only their names. A module that
// was left out has run no code, so its type is all that can speak for it. Should dig
// change the shape of its error, this finds none and the message is merely less helpful.
func missingTypes(err error) (types []reflect.Type) {
	list := reflect.ValueOf(err)
	if list.Kind() != reflect.Slice || list.Type().Elem().Kind() != reflect.Struct {
		return nil
	}
	for _, missing := range list.Seq2() {
		key := missing.FieldByName("Key")
		if key.Kind() != reflect.Struct {
			return nil
		}
		if t := key.FieldByName("t"); t.IsValid() && t.Type() == reflect.TypeFor[reflect.Type]() {
			types = append(types, *(*reflect.Type)(t.Addr().UnsafePointer()))
		}
	}
	return types
}

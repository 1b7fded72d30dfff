package cli

import (
	"cmp"
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"go.uber.org/dig"
	"go.uber.org/fx"

	"github.com/latchkey/latchkey/internal/program"
	"github.com/latchkey/latchkey/internal/wiring"
	"github.com/latchkey/latchkey/modules/kit"
)

// Compose builds an application, and rewrites any error so that it is readable.
func Compose(host kit.Host, modules ...fx.Option) (*fx.App, error) {
	app := fx.New(fx.NopLogger, fx.Options(modules...), kit.Runtime(host))
	return app, explain(app.Err(), modules...)
}

// explain removes fx's trace of which constructor called which, and names the modules that are missing.
func explain(err error, modules ...fx.Option) error {
	if err == nil {
		return nil
	}
	if err = dig.RootCause(err); !strings.HasPrefix(err.Error(), "missing type") {
		return err
	}
	params, _ := program.Declared[wiring.ParamsType](fx.Options(modules...)) // err says more than its error would.
	var calls []string
	for _, missing := range missingType.FindAllStringSubmatch(err.Error(), -1) {
		name, scope, _ := strings.Cut(provider(missing[1], params), ",")
		if call := fmt.Sprintf("%s.Module(%q)", name, cmp.Or(scope, name)); name != "" && !slices.Contains(calls, call) {
			calls = append(calls, call)
		}
	}
	if len(calls) == 0 {
		return fmt.Errorf("%w; add the module that provides it", err)
	}
	return fmt.Errorf("a module is missing; add %s", strings.Join(calls, " and "))
}

// provider returns the name of the module that provides a type which some module's Params needs, or "". A type that embeds
// kit.Module is provided by its own package. For any other type, the field has a from tag.
func provider(typeName string, params []wiring.ParamsType) string {
	for _, p := range params {
		for _, field := range reflect.VisibleFields(p) {
			if field.Type.String() != typeName {
				continue
			}
			if from := field.Tag.Get("from"); from != "" {
				return from
			}
			if field.Type.Implements(reflect.TypeFor[interface{ BindSettings(any) }]()) {
				name, _, _ := strings.Cut(strings.TrimPrefix(typeName, "*"), ".")
				return name
			}
		}
	}
	return ""
}

// missingType finds a type in dig's error, without the name that it may be asked for by.
var missingType = regexp.MustCompile(`(?:: |; |- )(\*?\w+\.\w+(?:\[[^=\]]+\])?)`)

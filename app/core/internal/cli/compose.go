package cli

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"go.uber.org/dig"
	"go.uber.org/fx"

	"github.com/latchkey/latchkey/modules/kit"
)

// Compose builds an application, and words its error for people.
func Compose(host kit.Host, modules ...fx.Option) (*fx.App, error) {
	app := fx.New(fx.NopLogger, fx.Options(modules...), kit.Runtime(host))
	return app, explain(app.Err())
}

// providers maps the package of a missing type, or the type, to the module that provides it.
var providers = map[string]string{
	"zap": "logger", "sqldriver": "database", "traffic": "http_server", "wiring.TenantIDs": "tenant",
	"portable.Keys": "keyring", "portable.Users": "user", "portable.RestoreTenant": "tenant", "web": "pages",
}

var (
	modules     = strings.Fields("access_key account audit auth config database events http_server jobs keyring mailer mfa oauth passkey pages rbac tenant user")
	missingType = regexp.MustCompile(`(?:: |; |- )\*?((\w+)\.\w+)`)
)

// explain drops fx's account of which constructor called which.
func explain(err error) error {
	if err == nil {
		return nil
	}
	if err = dig.RootCause(err); !strings.HasPrefix(err.Error(), "missing type") {
		return err
	}
	var calls []string
	for _, match := range missingType.FindAllStringSubmatch(err.Error(), -1) {
		name := cmp.Or(providers[match[1]], providers[match[2]])
		if slices.Contains(modules, match[2]) {
			name = match[2]
		}
		scope := name
		if name == "config" {
			scope = "app"
		}
		if call := fmt.Sprintf("%s.Module(%q)", name, scope); name != "" && !slices.Contains(calls, call) {
			calls = append(calls, call)
		}
	}
	if len(calls) == 0 {
		return fmt.Errorf("%w; add the module that provides it", err)
	}
	return fmt.Errorf("a module is missing; add %s", strings.Join(calls, " and "))
}

package kit_test

import (
	"errors"
	"fmt"

	"go.uber.org/fx"

	"github.com/latchkey/latchkey/modules/config"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/logger"
)

type GreeterParams struct{ kit.Params }

type Greeter struct {
	kit.Module[*GreeterParams]
	settings struct {
		Word string `setting:"word" oneof:"Hello Ahoy"`
	}
}

func (m *Greeter) InitDefaultConfigs() {
	m.settings.Word = "Hello"
	m.BindSettings(&m.settings)
}

func (m *Greeter) Setup() error {
	fmt.Println(m.GetConfigPath("word"), "is", m.settings.Word)
	return nil
}

func ExampleDefine() {
	fx.New(fx.NopLogger, config.Module("app"), logger.Module("logger"),
		kit.Define("greeter", func() *Greeter { return &Greeter{} }),
		kit.Runtime(kit.Host{Settings: config.Source{Environ: []string{"LATCHKEY_GREETER_WORD=Ahoy"}}}))
	// Output: greeter.word is Ahoy
}

func ExamplePrincipal_Can() {
	doctor := kit.Principal{TenantID: "acme", Permissions: []string{"patient:*"}}
	fmt.Println(doctor.Can("patient:read"), doctor.Can("user.delete"))
	// Output: true false
}

func ExampleProblems() {
	var problems kit.Problems
	problems.Add("name", "is required")
	problems.Add("ward", "must be a number")
	fmt.Println(problems.Err(), errors.Is(problems.Err(), kit.ErrValidation))
	// Output: name is required; ward must be a number true
}

// Package kit is the base that every module stands on: the module shape, the
// error type, the clock, and who is calling.
//
// A module is a struct that embeds [Module], and a function that hands it to
// [Define]:
//
//	type Params struct {
//		kit.Params
//		Users *user.UserManager `name:"user"`
//	}
//
//	type Clinic struct {
//		kit.Module[*Params]
//		settings settings
//	}
//
//	func Module(scope string) fx.Option {
//		return kit.Define(scope, func() *Clinic { return &Clinic{} })
//	}
//
// It overrides the steps that it needs. Each runs after the same step of the
// modules that it depends on, except OnStop, which runs before theirs:
//
//	InitDefaultConfigs  sets defaults, and calls BindSettings
//	Setup               checks settings; declares routes, migrations, subscriptions
//	OnStart             opens what the module needs, for the server and for commands
//	OnServe             does what only the server does, before the first request
//	OnStop              closes what OnStart opened
//
// The first two run while the application is built, and touch neither the
// database nor the network. That is what lets "config check" and "openapi" work
// with no database.
package kit

// Package kit is the base of every Latchkey module. It defines the shape of a module, the [Error] type that
// clients see, and the [Caller] and [Principal] of a request. It is a library, so there is nothing to add to a
// list of modules.
//
// To write a module, embed [Module] in a struct and pass a constructor to [Define]:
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
// The module overrides the lifecycle steps that it needs. Each step runs after the same step of the module's
// dependencies, except OnStop, which runs before theirs:
//
//	InitDefaultConfigs  sets defaults, and calls BindSettings
//	Setup               checks settings; declares routes, migrations, subscriptions
//	OnStart             opens what the module needs, for the server and for commands
//	OnServe             does what only the server does, before the first request
//	OnStop              closes what OnStart opened
//
// The first two run while the application is being built, and must not use the database or the network. That
// lets the commands "config check" and "openapi" work without a database.
package kit

// Package user_apis adds the HTTP routes of the user module. Under /me, users manage their own profile and
// password, and can delete their account. Under /user and /users, administrators manage other users.
//
// app.Modules includes it. It needs only the core modules, and has no settings:
//
//	core.Main(core.Modules(sqlite.Driver()), user_apis.Module("user_apis"))
//
// It declares the permissions user.list, user.read, user.create, user.update and user.delete. To manage users
// from Go, use [user.UserManager].
package user_apis

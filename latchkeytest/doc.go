// Package latchkeytest runs a composed Latchkey application inside a Go test, on a temporary database.
//
// [Start] takes the same modules as your main function, and stops them when the test ends. [App.User] creates a
// user with the given permissions, and returns a client that is signed in as them:
//
//	server := latchkeytest.Start(t, app.Modules(), clinic.Module("clinic"))
//	server.User("patient:read").Do("GET", "/apis/v1/patients", nil).Want(200)
//
// The application reads neither the environment nor a settings file. Pass [Set] to Start to change a setting, or
// [Postgres] to use PostgreSQL instead of SQLite.
//
// No email is sent. [App.Mail] returns the emails that the application would have sent, with their links and
// tokens.
package latchkeytest

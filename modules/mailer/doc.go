// Package mailer renders emails from templates and sends them over SMTP. It delivers through the jobs module, so
// no request waits for a mail server and a restart loses no email.
//
// app.Modules includes it. Besides the core modules it needs jobs:
//
//	core.Main(core.Modules(sqlite.Driver()), jobs.Module("jobs"), mailer.Module("mailer"))
//
// Its settings are under "mailer". If mailer.host is not set, emails are printed to standard output instead of
// being sent.
//
// The module provides [Mailer]. Add your templates with [AddTemplates], and pass a [Mail] to [Mailer.Queue]
// inside a transaction. To deliver through something other than SMTP, implement [Transport] and add
// [UseTransport] to the list of modules.
//
// The module also adds the command "mail test", and the email log at GET /mail-logs and in the console.
package mailer

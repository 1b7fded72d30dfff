// Package account lets users create and recover their own accounts by email. It covers registration, email
// verification, password reset, changing the email address, magic links and emailed sign-in codes.
//
// app.Modules includes it. Besides the core modules it needs jobs and mailer:
//
//	core.Main(core.Modules(sqlite.Driver()),
//		jobs.Module("jobs"), mailer.Module("mailer"), account.Module("account"), pages.Module("pages"))
//
// Its settings are under "account". The links in its emails open the hosted pages. Without the pages module, set
// account.verify_url and account.reset_url to pages of your own.
//
// The module provides [Account]. Start with [Account.Register], [Account.RequestReset] and [Account.Reset].
//
// # How it works
//
// The token in a link is random, and is stored as a keyed hash. It works once, for one purpose and for the email
// address that it was sent to. Changing the password or the email address invalidates the user's unused links,
// and so does disabling the user. Opening a link changes nothing, because email scanners open links too. Only
// the button on the page does.
//
// A link shows that someone can read a mailbox, but not that they created the account. The hosted page therefore
// asks a [Claimant] for more evidence, or lets them take the account over with a new password.
//
// A request that contains only an email address, such as "forgot password", does not look it up. It queues a
// job, which decides whether there is anyone to write to. The response and its timing therefore do not reveal
// who has an account. Likewise, every request for a sign-in code returns a challenge. The job generates the
// code, so if no email was sent, every code is wrong for that challenge.
package account

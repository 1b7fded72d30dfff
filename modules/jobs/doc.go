// Package jobs runs background work after a transaction has committed, at least once. The mailer and webhook
// modules deliver through it.
//
// app.Modules includes it. It needs only the core modules, and its settings are under "jobs":
//
//	core.Main(core.Modules(sqlite.Driver()), jobs.Module("jobs"))
//
// The module provides [Jobs]. Declare a [Queue] with [Jobs.AddQueue] from a module's Setup, and add a [Job] to
// it with [Queue.Add].
//
// Queue.Add writes two rows in the caller's transaction: the job itself, encrypted and stored in its tenant, and
// a pointer to it for River, the queue library. The server's workers retry a failed job for more than a day. The
// wait doubles after each failure, up to an hour, with jitter. The job's row keeps the outcome, and serves as
// the log of emails and webhooks.
//
// A worker renews a lease on each job that it runs. If its process dies, another one takes the job over about
// ten seconds later.
//
// The module also deletes the expired rows that other modules declare with Database.Expire.
package jobs

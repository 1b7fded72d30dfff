// Package jobs does work after a transaction has committed, at least once.
//
// [Queue.Add] writes two rows in the caller's transaction: the job, encrypted
// and in its tenant, and River's pointer to it. The server's workers then try it,
// waiting twice as long after each failure up to an hour, with jitter, for more than
// a day. The job's row keeps the outcome, and serves as the log of mail and webhooks.
//
// A worker renews a lease on what it runs. When its process dies, another takes
// the job up about ten seconds later.
//
// The module also sweeps the rows that others declare with Database.Expire.
package jobs

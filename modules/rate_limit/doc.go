// Package rate_limit limits requests in fixed time windows, by the rate class that each route declares.
//
// core.Modules and app.Modules include it. It needs http_server. Its settings are under "rate_limit", where each
// of the classes login, register, mail and default has a limit such as 30/15m.
//
// Each process keeps its own counts, in bounded memory. With the redis module, replicas also share counts and
// use those. The default class is reported to Redis in batches, and the other classes on every request. If Redis
// is down, or loses a count of failed attempts, each process continues from what it has seen itself.
package rate_limit

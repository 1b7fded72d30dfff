// Package redis lets replicas share their rate limit counters. Redis holds only data that may be lost, so the
// server starts and stays ready while Redis is down.
//
// app.Modules includes it. The rate_limit module uses it if it is present:
//
//	core.Main(core.Modules(postgres.Driver()), redis.Module("redis"))
//
// Its settings are under "redis", and it does nothing until redis.url is set. The URL can name a single server,
// a cluster, or the sentinels of a master. Each counter is one key, with the same name in all three cases, and
// no command touches two keys.
package redis

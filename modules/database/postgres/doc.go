// Package postgres is the database module's driver for PostgreSQL 13 and later.
//
// app.Modules includes it. With core.Modules, pass [Driver]:
//
//	core.Main(core.Modules(postgres.Driver()))
//
// The driver is used when database.url starts with postgres:// or postgresql://. With PostgreSQL the setting
// app.secret is required, and must be the same on every replica.
//
// The URL must lead to the primary, because a standby could accept a token that has been revoked. If it goes
// through a connection pooler, set database.direct_url to a direct connection, which migrations and the change
// feed then use.
package postgres

package postgres

// Go sends UTF-8, whatever client_encoding says. Under another encoding, such as
// LATIN1, the server stores each byte as a character and gives the same bytes
// back. Text that was stored so reads correctly only under that same encoding: an
// email address would no longer match. Connections therefore ask for UTF8 only
// where the tables are new, or a comment on lk_tenants says that they hold it.

const utf8Mark = `'Latchkey stores its text as UTF-8.'`

// storesUTF8 is an SQL condition.
const storesUTF8 = `current_setting('server_encoding') = 'UTF8' AND NOT EXISTS (SELECT FROM pg_class
	WHERE relname = 'lk_tenants' AND ` + inOurSchema + ` AND obj_description(oid, 'pg_class') IS DISTINCT FROM ` + utf8Mark + `)`

// markUTF8 selects the statement that writes the comment, where it is due.
const markUTF8 = `SELECT format('COMMENT ON TABLE %s IS %L', oid::regclass, ` + utf8Mark + `) FROM pg_class
	WHERE relname = 'lk_tenants' AND ` + inOurSchema + ` AND pg_has_role(relowner, 'USAGE')
	AND obj_description(oid, 'pg_class') IS NULL AND current_setting('client_encoding') = 'UTF8'`

// Postgres is sign-in alone, on PostgreSQL alone.
package main

import (
	"github.com/latchkey/latchkey/app/core"
	"github.com/latchkey/latchkey/modules/database/postgres"
)

func main() { core.Main(core.Modules(postgres.Driver())) }

// Minimal is sign-in alone, on SQLite alone.
package main

import (
	"github.com/latchkey/latchkey/app/core"
	"github.com/latchkey/latchkey/modules/database/sqlite"
)

func main() { core.Main(core.Modules(sqlite.Driver())) }

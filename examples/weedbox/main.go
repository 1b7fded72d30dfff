// Weedbox is an application in weedbox's shape, to whose fx graph Latchkey's modules are added.
package main

import (
	"log"
	"time"

	"go.uber.org/fx"

	"github.com/latchkey/latchkey/app"
	"github.com/latchkey/latchkey/app/core"
	"github.com/latchkey/latchkey/examples/weedbox/standin"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
)

func main() {
	if err := standin.LoadSettings("SERVICE"); err != nil {
		log.Fatal(err)
	}
	fx.New(
		standin.Logger(),

		core.Join(kit.Host{}, app.Modules()),
		fx.StartTimeout(10*time.Minute), // The migration of a large database can outlast fx's 15 seconds.

		standin.HTTPServerModule("http_server"),
		http_server.MountLate("/", (*standin.HTTPServer).GetRouter), // Right after the server.
		staffModule("staff"),
	).Run()
}

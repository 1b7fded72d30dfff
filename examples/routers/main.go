// Routers is one small program written twice, on chi and on Echo. It serves Latchkey
// under /id and guards its own handlers with it.
package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log"
	"net"
	"net/http"
	"os"
	"os/signal"
	"syscall"
	"time"

	"go.uber.org/fx"

	"github.com/latchkey/latchkey/app"
	"github.com/latchkey/latchkey/app/core"
	"github.com/latchkey/latchkey/modules/config"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
)

func main() {
	routers := map[string]func(*http_server.HTTPServer) http.Handler{"chi": onChi, "echo": onEcho}
	if len(os.Args) != 2 || routers[os.Args[1]] == nil {
		log.Fatal("Name the router: chi or echo")
	}
	if err := run(routers[os.Args[1]]); err != nil {
		log.Fatal(err)
	}
}

func run(routes func(*http_server.HTTPServer) http.Handler) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	listener, err := net.Listen("tcp", cmp.Or(os.Getenv("ADDRESS"), "127.0.0.1:8080"))
	if err != nil {
		return err
	}
	origin := fmt.Sprintf("http://localhost:%d", listener.Addr().(*net.TCPAddr).Port)

	// The path of public_url tells Latchkey where it is served.
	settings := config.Source{Environ: os.Environ(), Flags: map[string]string{"http_server.public_url": origin + "/id"}}
	var auth *http_server.HTTPServer
	latchkey, err := core.New(kit.Host{Settings: settings}, app.Modules(), http_server.NoListener(), fx.Populate(&auth))
	if err != nil {
		return err
	}
	if err := latchkey.Start(ctx); err != nil {
		return err
	}
	fmt.Println("The example is listening on", origin)
	return errors.Join(serve(ctx, listener, routes(auth)), latchkey.Stop(context.Background()))
}

// serve returns once the requests in flight have finished.
func serve(ctx context.Context, listener net.Listener, handler http.Handler) error {
	server := &http.Server{Handler: handler, ReadTimeout: 15 * time.Second}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
		return server.Shutdown(context.Background())
	}
}

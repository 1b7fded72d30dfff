// Net-http is a program on the standard library's router, which serves Latchkey
// under /id and guards its own handlers with it.
package main

import (
	"cmp"
	"context"
	"encoding/json"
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
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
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

	mux := http.NewServeMux()
	mux.Handle("/id/", auth.Handler())
	mux.Handle("GET /hello", auth.RequireHTTP(http_server.SignedIn)(http.HandlerFunc(hello)))
	mux.Handle("GET /inbox/{id}", auth.RequireHTTP(http_server.SelfOr("inbox:read"))(http.HandlerFunc(inbox)))

	if err := latchkey.Start(ctx); err != nil {
		return err
	}
	fmt.Println("The example is listening on", origin)
	return errors.Join(serve(ctx, listener, mux), latchkey.Stop(context.Background()))
}

func hello(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Type", "application/json")
	_ = json.NewEncoder(w).Encode(map[string]string{"hello": kit.CallerFrom(r.Context()).Principal.Email})
}

func inbox(w http.ResponseWriter, _ *http.Request) { _, _ = fmt.Fprintln(w, "No messages") }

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

// Resource-server is another service, which checks Latchkey's access tokens with package verify.
package main

import (
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"log"
	"net"
	"net/http"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"time"

	"github.com/latchkey/latchkey/verify"
)

var (
	address  = flag.String("address", "127.0.0.1:3000", "where to listen")
	latchkey = flag.String("latchkey", "http://127.0.0.1:8080", "Latchkey's URL")
	audience = flag.String("audience", "latchkey", "the audiences to accept, with commas between")
)

func reports(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Type", "application/json")
	_ = json.NewEncoder(w).Encode(map[string]string{"reports_for": verify.CallerFrom(r.Context()).Subject})
}

func run() error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()

	tokens, err := verify.New(ctx, *latchkey, os.Getenv("ACCESS_KEY"), verify.WithAudience(strings.Split(*audience, ",")...))
	if err != nil {
		return err
	}
	defer tokens.Close()
	http.Handle("GET /reports", tokens.Require("report:read")(http.HandlerFunc(reports)))

	listener, err := net.Listen("tcp", *address)
	if err != nil {
		return err
	}
	fmt.Printf("Reports is listening on http://%s\n", listener.Addr())
	server := &http.Server{ReadTimeout: 15 * time.Second}
	context.AfterFunc(ctx, func() { _ = server.Close() })
	return server.Serve(listener)
}

func main() {
	flag.Parse()
	if err := run(); !errors.Is(err, http.ErrServerClosed) {
		log.Fatal(err)
	}
}

// Mcp-server is an MCP server whose users sign in at Latchkey. Every request needs the
// permission notes:read, and the tool add_note also needs notes:write.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"net"
	"net/http"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/modelcontextprotocol/go-sdk/mcp"

	"github.com/latchkey/latchkey/verify"
)

var (
	address  = flag.String("address", "127.0.0.1:3001", "where to listen")
	resource = flag.String("resource", "http://127.0.0.1:3001/mcp", "this server's URL, as agents and Latchkey's settings have it")
	latchkey = flag.String("latchkey", "http://127.0.0.1:8080", "Latchkey's URL")
)

func run() error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()

	tokens, err := verify.New(ctx, *latchkey, os.Getenv("ACCESS_KEY"), verify.WithResource(*resource, "notes:read", "notes:write"))
	if err != nil {
		return err
	}
	defer tokens.Close()

	// Stateless gives each tool call the context of its own request. In an MCP session, a tool
	// would find the caller who opened it, with the permissions that they had then.
	tools := newNotebook().server()
	handler := mcp.NewStreamableHTTPHandler(func(*http.Request) *mcp.Server { return tools }, &mcp.StreamableHTTPOptions{Stateless: true, JSONResponse: true})
	http.Handle("/mcp", tokens.Require("notes:read")(handler))
	http.Handle(tokens.ResourceMetadata())

	listener, err := net.Listen("tcp", *address)
	if err != nil {
		return err
	}
	fmt.Printf("Notes is listening on http://%s\n", listener.Addr())
	server := &http.Server{ReadHeaderTimeout: 15 * time.Second}
	context.AfterFunc(ctx, func() { _ = server.Close() })
	return server.Serve(listener)
}

func main() {
	flag.Parse()
	if err := run(); !errors.Is(err, http.ErrServerClosed) {
		log.Fatal(err)
	}
}

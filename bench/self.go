package main

import (
	"context"
	"fmt"
	"net"
	"net/http"
	"os"
	"os/exec"
	"time"
)

// startSelf runs another copy of this program, whose variables make it a server.
func (s *site) startSelf(variables ...string) (*process, error) {
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	cmd := exec.CommandContext(s.ctx, self) //nolint:gosec // It is this program.
	cmd.Env = append(os.Environ(), variables...)
	return s.start(cmd)
}

// serveUntilDone is such a copy's side. It prints the line that startSelf waits for.
func serveUntilDone(ctx context.Context, name string, handler http.Handler) error {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return err
	}
	server := &http.Server{Handler: handler, ReadHeaderTimeout: time.Minute}
	go func() { _ = server.Serve(listener) }()
	fmt.Printf("The %s is listening on http://%s\n", name, listener.Addr())
	<-ctx.Done()
	return server.Close()
}

package tests

import (
	"cmp"
	"io"
	"net"
	"net/url"
	"sync"
	"sync/atomic"
	"testing"

	. "github.com/latchkey/latchkey/internal/apptest"
)

type cableState int32

const (
	whole cableState = iota
	closed
	silent
)

// cable is a TCP proxy to one of the tests' own servers, which a test can cut.
// A connection that lives through a cut never carries anything again.
type cable struct {
	url   string
	state atomic.Int32
	cuts  atomic.Int32
	open  sync.Map
}

func newCable(t *testing.T, target, defaultPort string) *cable {
	t.Helper()
	u, err := url.Parse(target)
	Must(t, err)
	server := net.JoinHostPort(u.Hostname(), cmp.Or(u.Port(), defaultPort))
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	Must(t, err)
	u.Host = listener.Addr().String()
	c := &cable{url: u.String()}
	t.Cleanup(func() {
		_ = listener.Close()
		c.set(closed)
	})
	go func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			go c.join(client, server)
		}
	}()
	return c
}

func (c *cable) set(state cableState) {
	if c.state.Store(int32(state)); state != whole {
		c.cuts.Add(1)
	}
	for conn := range c.open.Range {
		if state == closed {
			_ = conn.(net.Conn).Close()
		}
	}
}

func (c *cable) join(client net.Conn, server string) {
	defer client.Close()
	c.open.Store(client, true)
	defer c.open.Delete(client)
	cuts := c.cuts.Load()
	switch cableState(c.state.Load()) {
	case closed:
		return
	case silent:
		_, _ = io.Copy(io.Discard, client)
		return
	}
	upstream, err := net.Dial("tcp", server)
	if err != nil {
		return
	}
	carry := func(to, from net.Conn) {
		defer upstream.Close()
		for buffer := make([]byte, 32<<10); ; {
			n, err := from.Read(buffer)
			if c.cuts.Load() == cuts {
				_, _ = to.Write(buffer[:n])
			}
			if err != nil {
				return
			}
		}
	}
	go carry(client, upstream)
	carry(upstream, client)
}

package main

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"strings"
	"time"
)

// loopback parses a URL, and refuses one that names any other machine.
func loopback(text string) (*url.URL, error) {
	u, err := url.Parse(text)
	if err != nil || u.Hostname() != "localhost" && !net.ParseIP(u.Hostname()).IsLoopback() || u.Query().Has("host") || u.Query().Has("addr") || u.Query().Has("master_name") {
		return nil, errors.New("load goes only to loopback; give a URL on localhost, 127.0.0.1 or [::1]")
	}
	return u, nil
}

// client is one HTTP/1.1 connection. It is lighter than http.Client, whose own
// cost would hide the server's on shared cores.
type client struct {
	conn     net.Conn
	reader   *bufio.Reader
	base     *url.URL
	out      []byte
	answered bytes.Buffer
}

func dial(base string) (*client, error) {
	u, err := loopback(strings.TrimSuffix(base, "/"))
	if err != nil {
		return nil, err
	}
	conn, err := net.DialTimeout("tcp", u.Host, 5*time.Second)
	return &client{conn: conn, reader: bufio.NewReader(conn), base: u}, err
}

func (c *client) close() { _ = c.conn.Close() }

// request is a GET, or with a body a POST, whose answer must be a success that holds want.
type request struct {
	path, token, body, want string
	// method, unless it is empty, takes the place of those.
	method string
	// form is true where the body is not JSON.
	form bool
	// header, unless it is empty, is one more.
	header string
	// refusal, unless it is 0, is the status that the answer must have.
	refusal int
}

// do returns the answer's body, which is good until the next call.
func (c *client) do(r request) ([]byte, error) {
	method := http.MethodGet
	if r.body != "" {
		method = http.MethodPost
	}
	c.out = fmt.Appendf(c.out[:0], "%s %s%s HTTP/1.1\r\nHost: %s\r\n", cmp.Or(r.method, method), c.base.Path, r.path, c.base.Host)
	if r.token != "" {
		c.out = fmt.Appendf(c.out, "Authorization: Bearer %s\r\n", r.token)
	}
	if r.header != "" {
		c.out = append(append(c.out, r.header...), "\r\n"...)
	}
	if r.body != "" {
		kind := "json"
		if r.form {
			kind = "x-www-form-urlencoded"
		}
		c.out = fmt.Appendf(c.out, "Content-Type: application/%s\r\nContent-Length: %d\r\n", kind, len(r.body))
	}
	_ = c.conn.SetDeadline(time.Now().Add(time.Minute)) // A closed connection fails below.
	if _, err := c.conn.Write(append(append(c.out, "\r\n"...), r.body...)); err != nil {
		return nil, err
	}
	response, err := http.ReadResponse(c.reader, nil)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	c.answered.Reset()
	if _, err := c.answered.ReadFrom(response.Body); err != nil {
		return nil, err
	}
	body := c.answered.Bytes()
	if r.refusal == 0 && response.StatusCode/100 != 2 || r.refusal != 0 && response.StatusCode != r.refusal {
		return nil, fmt.Errorf("%s answered %s: %.300s", r.path, response.Status, body)
	}
	if !bytes.Contains(body, []byte(r.want)) && response.Header.Get("X-User-Id") != r.want {
		return nil, fmt.Errorf("the answer of %s lacks %q", r.path, r.want)
	}
	return body, nil
}

func (c *client) check(r request) error {
	_, err := c.do(r)
	return err
}

// once sends one request on a connection of its own.
func once(base string, r request) ([]byte, error) {
	c, err := dial(base)
	if err != nil {
		return nil, err
	}
	defer c.close()
	return c.do(r)
}

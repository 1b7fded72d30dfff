package latchkeytest

import (
	"bytes"
	"encoding/json"
	"io"
	"net/http"
	"testing"
)

// Client calls the application, and follows no redirect.
type Client struct {
	// URL is the server's root.
	URL string
	// Header goes with every request.
	Header http.Header

	t    testing.TB
	http *http.Client
}

// Response is an HTTP response whose body has been read.
type Response struct {
	Status int
	Header http.Header
	Body   string

	t       testing.TB
	request string
}

// Do sends a request to a path from the server's root, with body as JSON unless it is nil. It fails the test if there is no response.
func (c *Client) Do(method, path string, body any) *Response {
	c.t.Helper()
	r := &Response{t: c.t, request: method + " " + path}
	var data []byte
	var err error
	if body != nil {
		data, err = json.Marshal(body)
		r.check(err)
	}
	request, err := http.NewRequestWithContext(c.t.Context(), method, c.URL+path, bytes.NewReader(data))
	r.check(err)
	if request.Header = c.Header.Clone(); body != nil {
		request.Header.Set("Content-Type", "application/json")
	}
	answer, err := c.http.Do(request)
	r.check(err)
	defer answer.Body.Close()
	data, err = io.ReadAll(answer.Body)
	r.check(err)
	r.Status, r.Header, r.Body = answer.StatusCode, answer.Header, string(data)
	return r
}

func (r *Response) check(err error) {
	r.t.Helper()
	if err != nil {
		r.t.Fatalf("%s: %v", r.request, err)
	}
}

// Want fails the test immediately unless the response has this status.
func (r *Response) Want(status int) *Response {
	r.t.Helper()
	if r.Status != status {
		r.t.Fatalf("%s gave %d, want %d: %s", r.request, r.Status, status, r.Body)
	}
	return r
}

// Decode reads the body as JSON into target, or fails the test immediately.
func (r *Response) Decode(target any) {
	r.t.Helper()
	r.check(json.Unmarshal([]byte(r.Body), target))
}

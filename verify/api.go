package verify

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"strings"
	"time"
)

const (
	apiPrefix     = "/apis/v1"
	longestAnswer = 8 << 20
)

// api sends requests to Latchkey.
type api struct {
	base   string
	client http.Client
	// own is nil where the service has given its own client.
	own *http.Transport
}

func newAPI(latchkeyURL string, given *http.Client) (*api, error) {
	// The error does not quote it: it may hold a password, or be the access key in the wrong place.
	u, err := url.Parse(strings.TrimSpace(latchkeyURL))
	if err != nil || !isPlainURL(u) {
		return nil, errors.New("the URL of Latchkey must be like https://id.example.com, with no password, query or fragment")
	}
	a := &api{base: strings.TrimSuffix(strings.TrimRight(u.String(), "/"), apiPrefix)}
	if given != nil {
		a.client = *given
	} else {
		a.own = &http.Transport{
			Proxy: http.ProxyFromEnvironment, DialContext: (&net.Dialer{Timeout: askTimeout}).DialContext, TLSHandshakeTimeout: askTimeout,
			MaxIdleConnsPerHost: mostQuestions + 2, IdleConnTimeout: time.Minute,
			// Without pings, every request would go on using an HTTP/2 connection that has died.
			ForceAttemptHTTP2: true, HTTP2: &http.HTTP2Config{SendPingTimeout: pollTimeout, PingTimeout: pollTimeout},
		}
		a.client.Transport = a.own
	}
	// Following a redirect would send the access key elsewhere.
	a.client.CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	return a, nil
}

func isPlainURL(u *url.URL) bool {
	return (u.Scheme == "http" || u.Scheme == "https") && u.Hostname() != "" && u.User == nil && !strings.ContainsAny(u.String(), "?#")
}

func (a *api) hangUp() {
	if a.own != nil {
		a.own.CloseIdleConnections()
	}
}

// do sends body as JSON, unless it is nil, and decodes a successful response.
func (a *api) do(ctx context.Context, method, path, accessToken string, body, into any) error {
	var sent []byte
	if body != nil {
		sent, _ = json.Marshal(body) // It holds only strings.
	}
	request, err := http.NewRequestWithContext(ctx, method, a.base+path, bytes.NewReader(sent))
	if err != nil {
		return err
	}
	request.Header.Set("User-Agent", "latchkey-verify")
	if body != nil {
		request.Header.Set("Content-Type", "application/json")
	}
	if accessToken != "" {
		request.Header.Set("Authorization", "Bearer "+accessToken)
		// This lets net/http repeat the request if an idle connection turns out to be closed. No header is sent.
		request.Header["Idempotency-Key"] = nil
	}
	what, _, _ := strings.Cut(method+" "+a.base+path, "?")
	response, err := a.client.Do(request)
	if err != nil {
		return silenceError{fmt.Errorf("%s: %w", what, errors.Unwrap(err))}
	}
	defer response.Body.Close()
	received, err := io.ReadAll(io.LimitReader(response.Body, longestAnswer))
	if err != nil {
		return silenceError{fmt.Errorf("%s: %w", what, err)}
	}
	if response.StatusCode != http.StatusOK {
		refused := &apiError{what: what, status: response.StatusCode}
		_ = json.Unmarshal(received, refused) // A proxy's response has only its status.
		return refused
	}
	if err := json.Unmarshal(received, into); err != nil {
		return strangersAnswer(what)
	}
	return nil
}

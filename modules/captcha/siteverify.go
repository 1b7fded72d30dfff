package captcha

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"

	"github.com/latchkey/latchkey/modules/kit"
)

const maxAnswer = 64 << 10

// verdict is a provider's response. Success is never nil in one that siteverify returns.
type verdict struct {
	Success *bool    `json:"success"`
	Score   *float64 `json:"score"`
	Errors  []string `json:"error-codes"`
}

// siteverify sends one request and never retries, since the provider may have used up the token even if no response arrived.
func (m *captcha) siteverify(ctx context.Context, token string) (v verdict, err error) {
	form := url.Values{"secret": {m.settings.Secret}, "response": {token}}
	if address := kit.CallerFrom(ctx).Address(); address != "" {
		form.Set("remoteip", address)
	}
	if m.provider.takesSiteKey {
		form.Set("sitekey", m.settings.SiteKey)
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, m.settings.VerifyURL, strings.NewReader(form.Encode()))
	if err != nil {
		return v, err
	}
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	answer, err := m.client.Do(request)
	if err != nil {
		if withURL, ok := errors.AsType[*url.Error](err); ok { // The URL may hold a credential.
			err = withURL.Err
		}
		return v, fmt.Errorf("%s did not answer: %w", m.provider.name, err)
	}
	defer answer.Body.Close()
	// A refusal, such as for a wrong secret, may have the status 400.
	status := answer.StatusCode
	err = json.NewDecoder(io.LimitReader(answer.Body, maxAnswer)).Decode(&v)
	if err != nil || v.Success == nil || status != http.StatusOK && (status != http.StatusBadRequest || *v.Success) {
		return v, fmt.Errorf("%s answered with status %d and no verdict", m.provider.name, status)
	}
	return v, nil
}

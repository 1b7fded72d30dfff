package user

import (
	"context"
	"crypto/sha1" //nolint:gosec // The service's list is of SHA-1 hashes.
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"sync/atomic"
	"time"

	"golang.org/x/text/unicode/norm"
)

const (
	prefixMark   = "{prefix}"
	prefixLength = 5
	// A range is some tens of kilobytes.
	maxRangeBytes = 1 << 20
)

// rangeService is a list of breached passwords with the API of Have I Been Pwned. Given the start of a
// password's hash, it returns the rest of every hash with that prefix.
type rangeService struct {
	// pattern is a URL with prefixMark in it.
	pattern string
	timeout time.Duration
	client  *http.Client

	clean, breached, failed atomic.Int64
}

// newRangeService returns nil for an invalid URL. It accepts the service's URL both with and without /range.
func newRangeService(address string, timeout time.Duration) *rangeService {
	u, err := url.Parse(address)
	if err != nil || u.Scheme != "https" && u.Scheme != "http" || u.Host == "" || strings.Contains(address, "#") {
		return nil
	}
	if !strings.Contains(address, prefixMark) {
		query := u.RawQuery
		u.Path, u.RawQuery = strings.TrimSuffix(strings.TrimRight(u.Path, "/"), "/range")+"/range/", ""
		address = strings.TrimSuffix(u.String()+prefixMark+"?"+query, "?")
	}
	return &rangeService{pattern: address, timeout: timeout, client: &http.Client{
		Transport:     &http.Transport{Proxy: http.ProxyFromEnvironment, IdleConnTimeout: time.Minute},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}
}

// lists looks a password up in NFC alone. A second spelling would give away a second prefix.
func (s *rangeService) lists(ctx context.Context, plain string) (bool, error) {
	ctx, cancel := context.WithTimeout(ctx, s.timeout)
	defer cancel()
	hash := fmt.Sprintf("%X", sha1.Sum([]byte(norm.NFC.String(plain)))) //nolint:gosec // See the import.
	prefix := hash[:prefixLength]
	switch body, err := s.fetch(ctx, prefix); {
	case err != nil:
		return false, withoutPrefix(err, prefix)
	case strings.TrimSpace(body) == "": // No prefix has an empty range.
		return false, errors.New("its answer is empty")
	default:
		return rangeHas(body, hash[prefixLength:])
	}
}

func (s *rangeService) fetch(ctx context.Context, prefix string) (string, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, strings.ReplaceAll(s.pattern, prefixMark, prefix), nil)
	if err != nil {
		return "", err
	}
	// Without padding, the size of the response would reveal the prefix to an eavesdropper.
	request.Header.Set("Add-Padding", "true")
	request.Header.Set("User-Agent", "Latchkey")
	answer, err := s.client.Do(request)
	if err != nil {
		return "", err
	}
	defer answer.Body.Close()
	if answer.StatusCode != http.StatusOK { // Every prefix has a range, so a 404 is a wrong URL too.
		return "", fmt.Errorf("it answered with status %d", answer.StatusCode)
	}
	body, err := io.ReadAll(io.LimitReader(answer.Body, maxRangeBytes+1))
	if len(body) > maxRangeBytes {
		return "", errors.New("its answer is larger than 1 MiB")
	}
	return string(body), err
}

// withoutPrefix makes an error safe to log. The twenty bits of the hash prefix would speed up guessing that password.
func withoutPrefix(err error, prefix string) error {
	if withURL, ok := errors.AsType[*url.Error](err); ok {
		err = withURL.Err
	}
	return errors.New(strings.ReplaceAll(err.Error(), prefix, prefixMark))
}

var rangeRow = regexp.MustCompile(`^([0-9A-Fa-f]{35}):([0-9]+)$`)

// rangeHas reports whether a range has a row for suffix. A row whose count is 0 is padding.
func rangeHas(body, suffix string) (listed bool, err error) {
	for line := range strings.FieldsSeq(strings.TrimPrefix(body, "\ufeff")) {
		switch row := rangeRow.FindStringSubmatch(line); {
		case row == nil:
			err = errors.New("its answer is not a list of SHA-1 suffixes and counts")
		case strings.EqualFold(row[1], suffix) && strings.Trim(row[2], "0") != "":
			return true, nil
		}
	}
	return false, err
}

package oidc_provider

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"go.uber.org/zap"

	"github.com/latchkey/latchkey/internal/bounded"
	"github.com/latchkey/latchkey/internal/outbound"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

const (
	maxDocumentURL = 500
	// A document is kept for as long as its Cache-Control says, within these bounds.
	leastDocumentLife = time.Minute
	usualDocumentLife = 15 * time.Minute
	mostDocumentLife  = 24 * time.Hour
	// documentGrace is how much longer a copy is used at the token endpoint while its host is down.
	documentGrace = 24 * time.Hour
	// fetchesAMinute is how many fetches one network can cause in each process. Failures are not cached, and count too.
	fetchesAMinute = 60
)

// errHostDown is the cause of a failure that says nothing about the document.
var errHostDown = errors.New("the host is down")

func isDocumentURL(id string) bool { return strings.HasPrefix(id, "https://") }

func checkDocumentURL(id string) error {
	u, err := parseURI(id)
	switch {
	case err != nil:
		return err
	case !isDocumentURL(id) || len(id) > maxDocumentURL:
		return fmt.Errorf("must be an https URL of at most %d characters", maxDocumentURL)
	case u.Path == "" || slices.ContainsFunc(strings.Split(u.Path, "/"), func(s string) bool { return s == "." || s == ".." }):
		return errors.New("must have a path, with no . or .. segment")
	}
	return nil
}

type fetchWindow struct {
	used int
	ends time.Time
}

func (m *provider) countFetch(ctx context.Context) (err error) {
	now := m.Now()
	m.fetches.Update(bounded.Key{Name: kit.CallerFrom(ctx).Network().String()}, func(w fetchWindow) (fetchWindow, bool) {
		if !now.Before(w.ends) {
			w = fetchWindow{ends: now.Add(time.Minute)}
		}
		if w.used++; w.used > fetchesAMinute {
			err = kit.ErrRateLimited.WithRetryAfter(w.ends.Sub(now))
		}
		return w, true
	})
	return err
}

// fetchClient reads the metadata document whose URL is a client's id, and stores the client for every replica.
func (m *provider) fetchClient(ctx context.Context, tenantID, id string) (*client, error) {
	if err := checkDocumentURL(id); err != nil {
		return nil, because(errInvalidClient, "A client_id that is a URL %v", err)
	}
	if err := m.countFetch(ctx); err != nil {
		return nil, err
	}
	c, err, _ := m.fetching.Do(tenantID+" document "+id, func() (any, error) {
		ctx := context.WithoutCancel(ctx) // Other requests may be waiting for it.
		// The document's tokens would have that resource as their audience.
		if taken, err := m.isResource(ctx, tenantID, id); err != nil || taken {
			return nil, cmp.Or(err, error(because(errInvalidClient, "client_id cannot be the URL of a resource")))
		}
		c, err := m.downloadClient(ctx, tenantID, id)
		if err != nil && !errors.Is(err, errHostDown) {
			return nil, cmp.Or(m.withdrawDocument(ctx, tenantID, id), err)
		} else if err != nil {
			return nil, err
		}
		return c, m.Params().Database.Write(ctx, tenantID, func(tx *database.Tx) error { return m.storeDocument(tx, c) })
	})
	if err != nil {
		return nil, err
	}
	return c.(*client), nil
}

// withdrawDocument stops the stored copy of a missing or invalid document from being used during a later outage.
func (m *provider) withdrawDocument(ctx context.Context, tenantID, id string) error {
	long := m.Now().Add(-documentGrace)
	if c, err := m.storedClient(ctx, tenantID, id); errors.Is(err, errNoClient) || err == nil && !c.FreshUntil.After(long) {
		return nil
	}
	return m.Params().Database.Write(ctx, tenantID, func(tx *database.Tx) error { return cmp.Or(ageDocument(tx, id, long), m.clients.Invalidate(tx, id)) })
}

func (m *provider) isResource(ctx context.Context, tenantID, id string) (taken bool, err error) {
	if _, shared := m.resources[canonicalResource(id)]; shared || m.isOwnAudience(id) {
		return true, nil
	}
	for _, d := range m.declared {
		if d.ownResource(id) != "" {
			return true, nil
		}
	}
	err = m.Params().Database.Read(ctx, tenantID, func(tx *database.Tx) error {
		listing, err := clientsWithResources(tx)
		taken = slices.ContainsFunc(listing, func(c client) bool { return c.ownResource(id) != "" })
		return err
	})
	return taken, err
}

// unreachable describes a failed fetch. A stranger gets the same sentence for every
// cause, since any difference would reveal which names exist on the server's own network.
func (m *provider) unreachable(c *client, err error) string {
	m.Logger().Info("Cannot fetch a client's document or keys", zap.String("client_id", c.ID), zap.String("error", fmt.Sprintf("%.300s", err)))
	switch {
	case errors.Is(err, outbound.ErrTooLarge):
		return "is too large"
	case c.Source == fromSettings:
		return "cannot be fetched; the server's log says why"
	}
	return "cannot be fetched. It must respond within five seconds, with a valid certificate, at a public IP address or one in " + m.allowSetting(c.Source)
}

func (m *provider) downloadClient(ctx context.Context, tenantID, id string) (*client, error) {
	refuse := func(format string, args ...any) *kit.Error {
		return because(errInvalidClient, "The client's metadata document "+format, args...)
	}
	answer, err := m.outbound[fromDocument].Get(ctx, id)
	switch {
	case err != nil:
		return nil, refuse("%s", m.unreachable(&client{ID: id, Source: fromDocument}, err)).WithCause(errHostDown)
	case answer.Status >= http.StatusInternalServerError || answer.Status == http.StatusTooManyRequests:
		return nil, refuse("answered %d", answer.Status).WithCause(errHostDown)
	case answer.Status != http.StatusOK:
		return nil, refuse("answered %d; it must answer 200, with no redirect", answer.Status)
	}
	md, err := parseMetadata(answer.Body)
	method := md.chooseMethod([]string{authKey, authNone}, authNone)
	switch {
	case err != nil:
		return nil, refuse("%v", err)
	case md.ID != id:
		return nil, refuse("must have its own URL as client_id")
	case md.Secret != "" || method == "":
		return nil, refuse("is public, so it cannot use a secret; token_endpoint_auth_method must be none, or private_key_jwt with jwks or jwks_uri")
	}
	// One document is used with every server, so it may list URIs that this server refuses.
	usable := func(uri string) bool { return checkRedirect(uri, false) == nil }
	if md.PostLogout = filter(md.PostLogout, usable); slices.ContainsFunc(md.RedirectURIs, usable) {
		md.RedirectURIs = filter(md.RedirectURIs, usable)
	}
	md.Name = cmp.Or(md.Name, destinationOf(id))
	c, refusal := m.fromMetadata(tenantID, fromDocument, md, method)
	if refusal != nil {
		return nil, refuse("is not valid: %s", refusal.Message)
	}
	c.ID, c.FreshUntil = id, new(m.Now().Add(documentLife(answer.Header)))
	return c, nil
}

func documentLife(header http.Header) time.Duration {
	life := usualDocumentLife
	for directive := range strings.SplitSeq(strings.ToLower(strings.Join(header.Values("Cache-Control"), ",")), ",") {
		name, value, _ := strings.Cut(strings.TrimSpace(directive), "=")
		if name == "no-store" || name == "no-cache" {
			return leastDocumentLife
		}
		if seconds, err := strconv.ParseUint(value, 10, 32); name == "max-age" && err == nil {
			life = time.Duration(seconds) * time.Second
		}
	}
	return min(max(life, leastDocumentLife), mostDocumentLife)
}

// storeDocument keeps the history of a client that is there already.
func (m *provider) storeDocument(tx *database.Tx, c *client) error {
	if err := tx.Lock(strangersLock); err != nil {
		return err
	}
	before, err := lockClient(tx, c.ID)
	switch {
	case errors.Is(err, errNoClient):
		// A deletion that was cut short may have left grants behind.
		return cmp.Or(m.endAllGrants(tx.Context(), c), m.addStranger(tx, c))
	case err != nil:
		return err
	}
	if c.CreatedAt, c.Used = before.CreatedAt, before.Used; before.ExpiresAt.After(*c.ExpiresAt) {
		c.ExpiresAt = before.ExpiresAt
	}
	return cmp.Or(updateClient(tx, c), m.clients.Invalidate(tx, c.ID))
}

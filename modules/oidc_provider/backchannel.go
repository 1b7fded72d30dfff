package oidc_provider

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"time"

	"github.com/golang-jwt/jwt/v5"

	"github.com/latchkey/latchkey/internal/delegation"
	"github.com/latchkey/latchkey/internal/outbound"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/jobs"
	"github.com/latchkey/latchkey/modules/kit"
)

const (
	logoutEvent = "http://schemas.openid.net/event/backchannel-logout"
	logoutLife  = 2 * time.Minute
)

// logoutJob holds all that a delivery needs, since its client and its user may be gone by then.
type logoutJob struct {
	URI      string `json:"uri"`
	Source   string `json:"source"`
	ClientID string `json:"client_id"`
	UserID   string `json:"user_id"`
	GrantID  string `json:"grant_id"`
}

type logoutClaims struct {
	jwt.RegisteredClaims
	Audience  string              `json:"aud"`
	SessionID string              `json:"sid"`
	Events    map[string]struct{} `json:"events"`
}

// addQueues gives self-registered clients their own queue, so that one which never responds delays no other client.
func (m *provider) addQueues() error {
	queues := m.Params().Jobs
	if queues == nil {
		return nil
	}
	known, err := queues.AddQueue(jobs.Queue{Name: "oidc_logout", Workers: 8, Work: m.deliverLogout})
	strangers, strangersErr := queues.AddQueue(jobs.Queue{Name: "oidc_logout_self_registered", Workers: 2, Work: m.deliverLogout})
	m.logouts = map[bool]*jobs.Queue{false: known, true: strangers}
	return errors.Join(err, strangersErr)
}

// removedKey holds, in a context, a client that can no longer be looked up.
type removedKey struct{}

func (m *provider) queueLogouts(tx *database.Tx, grants []delegation.Grant) error {
	clients := map[string]*client{}
	if removed, ok := tx.Context().Value(removedKey{}).(*client); ok {
		clients[removed.ID] = removed
	}
	for i := 0; i < len(grants) && m.logouts != nil; i++ {
		g := grants[i]
		c, seen := clients[g.ClientID]
		if !seen {
			var err error
			if c, err = m.activeClient(tx.Context(), g.TenantID, g.ClientID); errors.Is(err, errNoClient) {
				c, err = onceDeclared(tx, g.ClientID) // A command may not have the server's settings.
			}
			if err != nil && !errors.Is(err, errNoClient) {
				return err
			}
			clients[g.ClientID] = c
		}
		if c == nil || c.BackchannelLogoutURI == "" {
			continue
		}
		payload, _ := json.Marshal(logoutJob{URI: c.BackchannelLogoutURI, Source: c.Source, ClientID: c.ID, UserID: g.UserID, GrantID: g.ID}) // Strings always encode.
		if err := m.logouts[c.selfRegistered()].Add(tx, jobs.Job{Kind: "logout", Payload: payload}); err != nil {
			return err
		}
	}
	return nil
}

// deliverLogout signs the token at each attempt, since it lasts only two minutes.
func (m *provider) deliverLogout(ctx context.Context, job jobs.Job) error {
	var to logoutJob
	if err := json.Unmarshal(job.Payload, &to); err != nil {
		return jobs.Permanent(err)
	}
	sign, err := m.keys.Signer(ctx)
	if err != nil {
		return err
	}
	now := m.Now()
	token, err := sign(logoutTokenType, logoutClaims{
		RegisteredClaims: jwt.RegisteredClaims{
			Issuer: m.issuer(job.TenantID), Subject: to.UserID, ID: kit.NewID(), IssuedAt: jwt.NewNumericDate(now), ExpiresAt: jwt.NewNumericDate(now.Add(logoutLife)),
		},
		Audience: to.ClientID, SessionID: to.GrantID, Events: map[string]struct{}{logoutEvent: {}},
	})
	if err != nil {
		return err
	}
	answer, err := m.outbound[to.Source].PostForm(ctx, to.URI, url.Values{"logout_token": {token}})
	switch status := answer.Status; {
	case status/100 == 2:
		return nil
	case errors.Is(err, outbound.ErrNotPublic):
		return jobs.Permanent(fmt.Errorf("the backchannel_logout_uri of the client %s is not at a public IP address; to allow it, set %s", to.ClientID, m.allowSetting(to.Source)))
	case status == 0:
		return fmt.Errorf("cannot reach the backchannel_logout_uri of the client %s: %w", to.ClientID, err)
	}
	err = fmt.Errorf("the backchannel_logout_uri of the client %s answered %d", to.ClientID, answer.Status)
	if answer.Status < http.StatusInternalServerError && answer.Status != http.StatusTooManyRequests && answer.Status != http.StatusRequestTimeout {
		return jobs.Permanent(err)
	}
	return err
}

// allowSetting names the setting that lists the private IP ranges allowed for a kind of client.
func (m *provider) allowSetting(source string) string {
	if source == fromAdministrator {
		return m.GetConfigPath("allow_outbound")
	}
	return m.GetConfigPath("allow_outbound_self_registered")
}

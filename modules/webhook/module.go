package webhook

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"time"

	"go.uber.org/fx"

	"github.com/latchkey/latchkey/internal/permission"
	"github.com/latchkey/latchkey/modules/events"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/jobs"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/pagekit"
	"github.com/latchkey/latchkey/modules/rbac"
)

// ModuleName names the module.
const ModuleName = "Webhook"

const logName = "webhook"

// Params lists the module's dependencies.
type Params struct {
	kit.Params
	Events     *events.Bus
	Jobs       *jobs.Jobs
	HTTPServer *http_server.HTTPServer
}

type endpointSettings struct {
	// Some services put a token in the path, so all of it is secret.
	URL    string `setting:"url,secret"`
	Secret string `setting:"secret,secret"`
	// PreviousSecret also signs deliveries, until the receiver has switched to Secret.
	PreviousSecret string   `setting:"previous_secret,secret"`
	Events         []string `setting:"events"`
}

type settings struct {
	Endpoints map[string]endpointSettings `setting:"endpoints"`
	Timeout   time.Duration               `setting:"timeout" min:"100ms" max:"10m"`
}

// Webhook holds the endpoints.
type Webhook struct {
	kit.Module[*Params]
	settings  settings
	client    *http.Client
	endpoints []*endpoint
}

// Module provides *Webhook.
func Module(scope string) fx.Option {
	return kit.Define(scope, func() *Webhook { return &Webhook{} }, pagekit.Add((*Webhook).pages),
		rbac.DeclarePermissions(
			rbac.Permission{Code: "webhook.read", Name: "Read webhook deliveries", Description: "List the deliveries of the tenant's events"},
			rbac.Permission{Code: "webhook.retry", Name: "Retry webhook deliveries", Description: "Try a delivery again now"},
		))
}

// InitDefaultConfigs declares the settings.
func (m *Webhook) InitDefaultConfigs() {
	m.settings = settings{Timeout: 15 * time.Second}
	m.BindSettings(&m.settings)
}

// Setup checks the endpoints and gives each a queue.
func (m *Webhook) Setup() error {
	m.client = &http.Client{
		Timeout: m.settings.Timeout, Transport: &http.Transport{Proxy: http.ProxyFromEnvironment, IdleConnTimeout: time.Minute, MaxIdleConnsPerHost: workers},
		// A redirect would send signed events to a URL that the operator never configured.
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
	var mistakes []error
	for _, name := range slices.Sorted(maps.Keys(m.settings.Endpoints)) {
		e, err := m.newEndpoint(name, m.settings.Endpoints[name])
		m.endpoints, mistakes = append(m.endpoints, e), append(mistakes, err)
	}
	if err := errors.Join(mistakes...); err != nil {
		return err
	}
	m.Params().Events.SubscribeAll(m.queue)
	events.Subscribe(m.Params().Events, m.resume)
	return m.addRoutes()
}

// OnStop closes idle connections.
func (m *Webhook) OnStop(context.Context) error {
	m.client.CloseIdleConnections()
	return nil
}

const (
	workers = 4
	// Standard Webhooks asks for retries over several days.
	retryFor = 72 * time.Hour
)

func (m *Webhook) newEndpoint(name string, s endpointSettings) (*endpoint, error) {
	key := "endpoints." + name
	var mistakes []error
	if u, err := url.Parse(s.URL); err != nil || u.Host == "" || u.Scheme != "https" && u.Scheme != "http" {
		mistakes = append(mistakes, m.BadSetting(key+".url", "an http or https URL, and is required"))
	}
	signers, err := m.newSigners(key, s)
	mistakes = append(mistakes, err)
	for _, pattern := range s.Events {
		if permission.Check(pattern) != nil {
			mistakes = append(mistakes, m.BadSetting(key+".events", "names such as user.registered, user.* or *, not %q", pattern))
		} else if meant := meantEvent(pattern); meant != "" {
			m.Params().Config.Warn("%s has %s, which matches none of Latchkey's events; did you mean %s?", m.GetConfigPath(key+".events"), pattern, meant)
		}
	}
	e := &endpoint{name: name, url: s.URL, events: s.Events, signers: signers, client: m.client}
	e.queue, err = m.Params().Jobs.AddQueue(jobs.Queue{
		Name: "webhook_" + name, Log: logName, Workers: workers, RetryFor: retryFor, OutlivesUser: true, Work: e.deliver,
	})
	if err != nil {
		mistakes = append(mistakes, fmt.Errorf("%s: %w", m.GetConfigPath(key), err))
	}
	return e, errors.Join(mistakes...)
}

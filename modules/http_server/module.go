package http_server

import (
	"errors"
	"net"
	"net/http"
	"net/url"
	"os"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/gin-gonic/gin"
	"go.uber.org/fx"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/internal/wiring"
	"github.com/latchkey/latchkey/modules/kit"
)

// ModuleName names the module.
const ModuleName = "HTTPServer"

// Params lists the module's dependencies.
type Params struct {
	kit.Params
	Shutdowner fx.Shutdowner
	Ready      wiring.ReadyCheck
	Mount      *mount  `optional:"true"`
	Guard      Guard   `optional:"true"`
	Tenants    Tenants `optional:"true"`
}

type settings struct {
	Host                  string        `setting:"host"`
	Port                  int           `setting:"port" min:"0" max:"65535"`
	PublicURL             string        `setting:"public_url"`
	TrustedProxies        []string      `setting:"trusted_proxies"`
	AllowOrigins          []string      `setting:"allow_origins"`
	TLSCert               string        `setting:"tls_cert"`
	TLSKey                string        `setting:"tls_key"`
	HSTSMaxAge            time.Duration `setting:"hsts_max_age" min:"0s"`
	HSTSIncludeSubdomains bool          `setting:"hsts_include_subdomains"`
	AccessLog             bool          `setting:"access_log"`
	ReadTimeout           time.Duration `setting:"read_timeout" min:"100ms"`
	WriteTimeout          time.Duration `setting:"write_timeout" min:"1s"`
	ShutdownTimeout       time.Duration `setting:"shutdown_timeout" min:"100ms"`
}

// HTTPServer holds the router and the listener.
type HTTPServer struct {
	kit.Module[*Params]
	settings settings
	proxies  proxies
	public   *url.URL // nil without public_url
	router   *gin.Engine
	routes   []*endpoint
	yielding []waitingRoute
	hooks    traffic.Hooks
	strays   traffic.Strays[*Call, Raw]
	document func() ([]byte, error)
	hsts     []string
	// forwardAuth is nil in a binary that has no such route.
	forwardAuth *forwardAuth

	// unmounted matches the paths of the routes that stay off a mounted engine.
	unmounted atomic.Pointer[regexp.Regexp]

	// settling is held while the routes that yield are added, since an early request may list the routes.
	settling sync.Mutex

	draining sync.Once

	door door
	// closed has no routes. It responds to requests while the modules are not running.
	closed *gin.Engine

	server   *http.Server
	listener net.Listener
	// certificate is nil without tls_cert.
	certificate *certificateFiles
	// warnedOfProxy is true once a forwarded request from an untrusted peer has been logged.
	warnedOfProxy atomic.Bool
}

// Module provides *HTTPServer.
func Module(scope string) fx.Option {
	return kit.Define(scope, func() *HTTPServer { return &HTTPServer{hooks: traffic.Hooks{Draining: make(chan struct{})}} },
		fx.Provide(func(m *HTTPServer) *traffic.Hooks { return &m.hooks }),
		fx.Provide(func(m *HTTPServer) *traffic.Strays[*Call, Raw] { return &m.strays }),
		kit.Flag("host", scope+".host", "IP address or host name to listen on"),
		kit.Flag("port", scope+".port", "port to listen on"),
		kit.Command(openAPICommand), kit.Command(healthcheckCommand))
}

// InitDefaultConfigs declares the settings.
func (m *HTTPServer) InitDefaultConfigs() {
	m.settings = settings{
		Host: "127.0.0.1", Port: 8080, AccessLog: true, HSTSMaxAge: 365 * 24 * time.Hour,
		ReadTimeout: 15 * time.Second, WriteTimeout: time.Minute, ShutdownTimeout: 25 * time.Second,
	}
	m.BindSettings(&m.settings)
}

// Gin's mode is global, and its default prints to standard output.
var quietGin = sync.OnceFunc(func() {
	if os.Getenv(gin.EnvGinMode) == "" && gin.IsDebugging() {
		gin.SetMode(gin.ReleaseMode)
	}
})

// Setup builds the router.
func (m *HTTPServer) Setup() error {
	crossOrigin, err := m.crossOrigin()
	if err = errors.Join(m.checkSettings(), err); err != nil {
		return err
	}
	m.doubtPublicURL()
	m.hsts = m.strictTransport()
	quietGin()
	m.router = gin.New()
	m.router.HandleMethodNotAllowed = true
	m.router.RedirectTrailingSlash = false
	m.router.UseRawPath = true
	m.router.RemoteIPHeaders = []string{forwardedFor}
	m.router.Use(m.begin, crossOrigin, m.limitHeaders, m.answerForwardAuth)
	m.router.NoRoute(func(c *gin.Context) { m.answerUnrouted(c, errNoRoute) })
	m.router.NoMethod(func(c *gin.Context) { m.answerUnrouted(c, errNoMethod) })
	m.closed = gin.New()
	m.closed.Use(m.begin, crossOrigin, m.refuseClosed)
	m.catchUnmounted()
	m.document = sync.OnceValues(m.buildDocument)
	// Handlers added directly to the router may ask Gin for the client's IP address.
	return errors.Join(m.router.SetTrustedProxies(m.settings.TrustedProxies), m.addRootRoutes())
}

func (m *HTTPServer) checkSettings() (err error) {
	s := &m.settings
	var mistakes []error
	if s.Host = strings.Trim(s.Host, "[] "); s.Host == "" || strings.Contains(s.Host, "/") || strings.Count(s.Host, ":") == 1 {
		mistakes = append(mistakes, m.BadSetting("host", "an IP address such as 127.0.0.1, or 0.0.0.0 for all interfaces, with no port, not %q", s.Host))
	}
	for _, entry := range s.TrustedProxies {
		prefix, err := ident.ParseRange(entry)
		if err != nil {
			mistakes = append(mistakes, m.BadSetting("trusted_proxies", "IP addresses and ranges such as 10.0.0.0/8, not %q", entry))
		}
		m.proxies = append(m.proxies, prefix)
	}
	if s.PublicURL = strings.TrimRight(s.PublicURL, "/"); s.PublicURL != "" {
		u, err := url.Parse(s.PublicURL)
		if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Hostname() == "" || u.User != nil || strings.ContainsAny(s.PublicURL, "?#") {
			mistakes = append(mistakes, m.BadSetting("public_url", "a URL such as https://auth.example.com, with no query"))
		}
		m.public = u
	}
	m.server, err = m.newServer()
	return errors.Join(append(mistakes, err)...)
}

// GetRouter returns the Gin router. A route added to it directly gets a request
// id, the access log and panic recovery, but no OpenAPI entry, and no guard
// unless it uses [HTTPServer.Require]. Under [Mount], use the application's own router.
func (m *HTTPServer) GetRouter() *gin.Engine { return m.router }

// PublicURL returns the URL by which users reach the server, without a trailing slash. It comes from the settings, never from a request.
func (m *HTTPServer) PublicURL() string {
	if m.settings.PublicURL != "" {
		return m.settings.PublicURL
	}
	return m.urlAt("localhost").String()
}

// ParsedPublicURL returns [HTTPServer.PublicURL] as a url.URL. If http_server.public_url is not set and the
// port is 0, it has the real port only after the modules have started.
func (m *HTTPServer) ParsedPublicURL() url.URL {
	if m.public != nil {
		return *m.public
	}
	return *m.urlAt("localhost")
}

// LocalURL returns the URL by which this machine reaches the listener.
func (m *HTTPServer) LocalURL() string {
	if ip := net.ParseIP(m.settings.Host); ip.IsUnspecified() {
		return m.urlAt("127.0.0.1").String()
	}
	return m.urlAt(m.settings.Host).String()
}

func (m *HTTPServer) urlAt(host string) *url.URL {
	u := &url.URL{Scheme: "http", Host: net.JoinHostPort(host, strconv.Itoa(m.settings.Port))}
	if m.settings.TLSCert != "" {
		u.Scheme = "https"
	}
	if target := m.Params().Mount; target != nil {
		u.Path = target.base
	}
	return u
}

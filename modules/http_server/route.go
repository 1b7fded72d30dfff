package http_server

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"reflect"
	"slices"
	"strings"

	"github.com/gin-gonic/gin"

	"github.com/latchkey/latchkey/internal/bind"
	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/internal/wiring"
	"github.com/latchkey/latchkey/modules/kit"
)

const apiPrefix = "/apis/v1"

// Route declares everything about a route that its handler's types do not.
type Route struct {
	Method string
	// Path is under /apis/v1, unless it starts with //, which marks the server's
	// root. A parameter is written :name.
	Path string
	// ID names the operation in generated clients, so it is unique and never changes.
	ID      string
	Summary string
	// Access is required.
	Access Access
	Rate   RateClass
	// Status is the HTTP status of a successful response. The default is 200.
	Status int
	// Errors lists what the handler may return. Those of binding, the guard and
	// the tenant check are added.
	Errors []*kit.Error
	// Headers lists the response headers that the handler sets.
	Headers []string
	// OwnTenant is true if the request names its tenant in a token or a parameter. X-Tenant-ID is then
	// optional, and the handler of a public route must check the tenant itself.
	OwnTenant bool
	// ListHead lists HEAD in the OpenAPI document. Every GET route accepts HEAD regardless.
	ListHead bool
	// ErrorPage marks a route as a page for browsers. The route is left out of the OpenAPI document, and this function renders its errors.
	ErrorPage func(*Call, *kit.Error) Raw
	// BrowserErrorPage is for a route of the API that browsers also navigate to. It renders
	// the errors of a request that asks for HTML before JSON. Other requests get JSON.
	BrowserErrorPage func(*Call, *kit.Error) Raw
	// Cookie also accepts the session cookie of the hosted pages. Browsers send cookies automatically, so a
	// route that changes anything must refuse cross-site requests itself.
	Cookie bool
	// Yields is for a new route in an existing module, whose path an application may already use. The route is added last,
	// once the modules have started, and is left out with a warning if its path is taken.
	Yields bool
	// AnyOrigin lets scripts from any site call the route, regardless of http_server.allow_origins. Browsers
	// then send no cookies, so use it only for a route that needs none.
	AnyOrigin bool
}

func (r *Route) atRoot() bool { return strings.HasPrefix(r.Path, "//") }

// FullPath returns the path from the server's root.
func (r *Route) FullPath() string {
	if r.atRoot() {
		return r.Path[1:]
	}
	return apiPrefix + r.Path
}

// Message is the response of an action that has nothing else to return.
type Message struct {
	Message string `json:"message"`
}

// Raw is the response of a route that sends something other than JSON.
type Raw struct {
	// Status defaults to the route's.
	Status int
	Header http.Header
	Body   []byte
}

// Empty is the request type of a route that takes nothing.
type Empty struct{}

type endpoint struct {
	Route
	plan     *bind.Plan
	response reflect.Type
	// fromEnd says where each path parameter is, counted from the last segment.
	fromEnd map[string]int
	// countsLate is true if only the handler can identify the caller, for the rate limit.
	countsLate bool
	setsUp     bool
}

// Handle declares a route. Call it from a module's Setup. It returns an error if the declaration is invalid; return that from Setup to stop start-up.
func Handle[Request, Response any](m *HTTPServer, route Route, handler func(*Call, *Request) (Response, error)) error {
	return HandleChecked(m, route, handler, nil)
}

// HandleChecked is Handle for a route whose handler validates fields itself. When binding rejects some fields, the handler
// does not run. check is called instead to validate the others, so that one response names every invalid field. check must
// not change anything, and a rejected field may hold any value.
func HandleChecked[Request, Response any](m *HTTPServer, route Route, handler func(*Call, *Request) (Response, error), check func(*Call, *Request) kit.FieldErrors) error {
	route.Status, route.Rate = cmp.Or(route.Status, http.StatusOK), cmp.Or(route.Rate, RateDefault)
	e := &endpoint{Route: route, response: reflect.TypeFor[Response](), countsLate: slices.Contains(m.hooks.TokenRoutes, route.ID)}
	e.setsUp = slices.Contains(m.hooks.SetUpRoutes, route.ID)
	quiet := slices.Contains(m.hooks.QuietRoutes, route.ID)
	_, encodesItself := any((*Response)(nil)).(traffic.SelfEncoder)
	stock := wiring.IsStock(handler)
	// On any other route the guard identifies the caller for the log, so a token check pays nothing for this.
	takesNotes := m.settings.AccessLog && !quiet && (route.Access == Public || route.checksCredential())
	err := m.register(e, reflect.TypeFor[Request](), func(c *gin.Context) {
		if quiet {
			c.Set(quietKey{}, true)
		}
		if stock { // A page replaces it with its own.
			c.Writer.Header()[policyHeader] = dataPolicy
		}
		if takesNotes {
			c.Request = c.Request.WithContext(traffic.WithNotes(c.Request.Context()))
		}
		if e.AnyOrigin {
			allowAnyOrigin(c)
		}
		if e.ErrorPage != nil {
			c.Set(errorPageKey{}, e)
		} else if e.BrowserErrorPage != nil && c.NegotiateFormat(gin.MIMEJSON, gin.MIMEHTML) == gin.MIMEHTML {
			c.Set(errorPageKey{}, &endpoint{Route: Route{ErrorPage: e.BrowserErrorPage, Cookie: e.Cookie}})
		}
		var request Request
		var response Response
		call, err := m.prepare(c, e, &request)
		if err == nil {
			if response, err = handler(call, &request); err != nil {
				err = m.countFailure(c, err)
			}
		} else if call != nil && check != nil {
			err = kit.Complete(err, func() kit.FieldErrors { return check(call, &request) })
		}
		if takesNotes && route.Access != Public {
			noteCaller(c)
		}
		// A success is never turned into a 429, because the client must receive the successor of a token that it has used.
		if limited := m.countUnclaimed(c, e); err != nil {
			m.fail(c, cmp.Or(limited, m.blameVisitor(c, e, err)))
			return
		}
		if encodesItself {
			m.sendEncoded(c, e.Status, any(new(response)).(traffic.SelfEncoder))
			return
		}
		m.send(c, e.Status, response)
	})
	if err != nil {
		return fmt.Errorf("the route %s %s: %w", route.Method, route.FullPath(), err)
	}
	return nil
}

// prepare returns both a call and an error only if the caller was admitted and binding failed.
func (m *HTTPServer) prepare(c *gin.Context, e *endpoint, request any) (*Call, error) {
	// Nearly every response is private, so a route has to opt in to caching.
	c.Writer.Header()["Cache-Control"] = noStoring
	switch length := c.Request.ContentLength; {
	case e.Method == http.MethodGet && length != 0:
		// A proxy's subrequest may declare a body that it never sends. On a kept-alive connection, net/http would wait for that body before responding.
		c.Header("Connection", "close")
	case length > bind.MaxBody:
		return nil, cmp.Or(m.countStray(c), error(bind.ErrBodyTooLarge))
	}
	call, err := m.admit(c, e)
	if err := cmp.Or(m.limit(c, e), err); err != nil {
		return nil, err
	}
	invalid := e.plan.Fill(request, c.Writer, c.Request, e.pathValues(c.Request.URL))
	if e.plan.Body != nil && e.Access != Public {
		// Check access again. A client controls how long its body takes to arrive, and must not keep a revoked permission that way.
		if call, err = m.admit(c, e); err != nil {
			return nil, cmp.Or(invalid, err)
		}
	}
	return call, invalid
}

// pathValues is used in place of Gin's parameters, which turn a + into a space.
func (e *endpoint) pathValues(u *url.URL) url.Values {
	if len(e.fromEnd) == 0 {
		return nil
	}
	segments := strings.Split(cmp.Or(u.RawPath, u.EscapedPath()), "/")
	values := url.Values{}
	for name, position := range e.fromEnd {
		text, _ := url.PathUnescape(segments[len(segments)-position]) // net/http has parsed it.
		values.Set(name, text)
	}
	return values
}

func (m *HTTPServer) register(e *endpoint, request reflect.Type, handler gin.HandlerFunc) (err error) {
	switch {
	case !strings.HasPrefix(e.Path, "/") || strings.Contains(e.Path, "*"):
		return errors.New("its Path must start with / and hold no *")
	case e.ID == "" || !e.Yields && m.hasID(e.ID):
		return errors.New("it needs an ID that no other route has")
	}
	if err := m.checkAccess(e.Access); err != nil {
		return err
	}
	if e.plan, err = bind.For(request); err != nil {
		return err
	}
	if err := e.locateParameters(); err != nil {
		return err
	}
	if e.Yields {
		m.yielding = append(m.yielding, waitingRoute{e, handler})
		return nil
	}
	return m.add(e, handler)
}

func (m *HTTPServer) hasID(id string) bool {
	return slices.ContainsFunc(m.routes, func(e *endpoint) bool { return e.ID == id })
}

func (m *HTTPServer) add(e *endpoint, handler gin.HandlerFunc) (err error) {
	defer func() {
		if clash := recover(); clash != nil { // Gin panics on a path that is taken.
			err = fmt.Errorf("%v", clash)
		}
	}()
	m.router.Handle(e.Method, e.FullPath(), handler)
	if e.Method == http.MethodGet {
		m.router.HEAD(e.FullPath(), handler)
	}
	if err := m.mountRoute(e); err != nil {
		return err
	}
	if e.AnyOrigin {
		tryRoute(m.router, http.MethodOptions, e.FullPath(), answerPreflight) // The path may have one already.
	}
	m.routes = append(m.routes, e)
	if e.ID == m.hooks.ForwardAuthRoute {
		m.forwardAuth = &forwardAuth{path: e.FullPath(), handler: handler}
	}
	return nil
}

func (e *endpoint) locateParameters() error {
	segments := strings.Split(e.Path, "/")
	e.fromEnd = map[string]int{}
	for _, f := range e.plan.Path {
		if i := slices.Index(segments, ":"+f.Key); i >= 0 {
			e.fromEnd[f.Key] = len(segments) - i
		}
	}
	if len(e.fromEnd) != len(e.plan.Path) || len(e.fromEnd) != strings.Count(e.Path, ":") {
		return errors.New("the parameters of its Path must be those that its request type tags with path")
	}
	return nil
}

// Routes lists the declared routes.
func (m *HTTPServer) Routes() []Route {
	m.settling.Lock()
	defer m.settling.Unlock()
	routes := make([]Route, len(m.routes))
	for i, e := range m.routes {
		routes[i] = e.Route
	}
	for _, waiting := range m.yielding {
		routes = append(routes, waiting.Route)
	}
	return routes
}

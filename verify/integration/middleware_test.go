package integration_test

import (
	"fmt"
	"io"
	"net/http"
	"testing"

	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/verify"
)

var hello = http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
	_, _ = io.WriteString(w, verify.CallerFrom(r.Context()).Subject)
})

func TestMiddlewareAnswers(t *testing.T) {
	t.Parallel()
	s := start(SQLite(t))
	ada, agent := s.reader("ada"), s.addClient("agent", false)
	granted := agent.tokensOf("ada", "openid notes:read", notesURL).Text("access_token")
	v := s.service(verify.WithResource(notesURL, "notes:read", "notes:write"))
	v.remembers(granted)
	mux := http.NewServeMux()
	mux.Handle("/any", v.Middleware(hello))
	mux.Handle("/read", v.Require("notes:read")(hello))
	mux.Handle("/write", v.Middleware(v.Require("notes:read", "notes:write")(hello)))
	mux.Handle(v.ResourceMetadata())

	const realm, metadata = `Bearer realm="latchkey", `, `resource_metadata="https://notes.example/.well-known/oauth-protected-resource/mcp"`
	for _, c := range []struct {
		path, authorization string
		status              int
		body, challenge     string
	}{
		{"/any", "Bearer " + granted, 200, ada.UserID, ""},
		{"/read", "BEARER  " + granted, 200, ada.UserID, ""},
		{"/write", "Bearer " + granted, 403, `{"error":"This needs the permission notes:write","code":"INSUFFICIENT_PERMISSIONS"}`,
			realm + `error="insufficient_scope", scope="notes:read notes:write openid", ` + metadata},
		{"/read", "", 401, `"code":"UNAUTHORIZED"`, realm + metadata},
		{"/read", granted, 401, `"code":"UNAUTHORIZED"`, realm + metadata},
		{"/read?access_token=" + granted, "Basic YTpi", 401, `"code":"UNAUTHORIZED"`, realm + metadata},
		{"/any", "Bearer junk", 401, `"code":"TOKEN_INVALID"`, realm + `error="invalid_token", ` + metadata},
		{"/read", "Bearer " + ada.AccessToken, 401, "another audience", realm + `error="invalid_token", ` + metadata},
	} {
		answer := get(mux, "GET", c.path, c.authorization)
		Equal(t, c.body, []any{answer.Code, answer.Header().Get("WWW-Authenticate")}, []any{c.status, c.challenge})
		Contains(t, answer.Body.String(), c.body)
	}

	for method, status := range map[string]int{"GET": 200, "OPTIONS": 204, "POST": 405} {
		answer := get(mux, method, "/.well-known/oauth-protected-resource/mcp", "")
		Equal(t, method, []any{answer.Code, answer.Header().Get("Access-Control-Allow-Origin")}, []any{status, "*"})
		if method == "GET" {
			Equal(t, "the metadata", answer.Body.String(), `{"resource":"`+notesURL+`","authorization_servers":["`+s.HTTP.PublicURL()+
				`"],"scopes_supported":["notes:read","notes:write"],"bearer_methods_supported":["header"]}`+"\n")
		}
	}
	Equal(t, "an unguarded request's permissions", verify.CallerFrom(t.Context()).Can("notes:read"), false)
}

func TestACallerThatNoTokenGaveHasNoClaims(t *testing.T) {
	t.Parallel()
	made := verify.CallerFrom(verify.ContextWithCaller(t.Context(), &verify.Caller{Permissions: []string{"notes:*"}}))
	Equal(t, "its permissions", []bool{made.Can("notes:read"), made.Can("reports:read")}, []bool{true, false})
	for _, caller := range []*verify.Caller{made, nil} {
		Contains(t, fmt.Sprint(caller.Claims(&struct{}{})), "did not come from a token")
	}
}

func TestMistakesInSettingUpPanic(t *testing.T) {
	t.Parallel()
	v := start(SQLite(t)).service()
	for want, mistake := range map[string]func(){
		`the permission ""`:    func() { v.Require("") },
		`the permission "a b"`: func() { v.Require("a", "a b") },
		"WithResource":         func() { v.ResourceMetadata() },
	} {
		func() {
			defer func() { Contains(t, fmt.Sprint(recover()), want) }()
			mistake()
		}()
	}
}

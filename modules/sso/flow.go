package sso

import (
	"context"
	"errors"
	"net/http"
	gopath "path"
	"strings"
	"unicode/utf8"

	"github.com/latchkey/latchkey/internal/company"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
)

// Address implements company.Connections.
func (m *sso) Address(ctx context.Context, tenantID, key string, trip company.Trip) (address string, err error) {
	c, err := m.Connection(ctx, tenantID, key)
	if err != nil {
		return "", err
	}
	if !c.Type.InBrowser() {
		return "", errNoConnection.WithMessage("This connection is a directory, whose users sign in with POST /apis/v1/auth/login")
	}
	protocol, err := m.protocolOf(c)
	if err != nil {
		return "", err
	}
	err = m.waiting.on(c, func() error {
		address, err = protocol.Leave(ctx, c, trip)
		return err
	})
	if err != nil {
		m.outcomes.count(c.Type, err)
	}
	return address, err
}

// URL implements company.Hub.
func (m *sso) URL(c *company.Connection, leaf string) string {
	return m.Params().HTTPServer.PublicURL() + "/sso/" + c.TenantID + "/" + c.Key + "/" + leaf
}

// Route implements company.Hub.
func (m *sso) Route(method, leaf string) http_server.Route {
	path := "/sso/:tenant/:key/" + leaf
	return http_server.Route{
		Method: method, Path: "/" + path, ID: "sso " + method + " " + path, Access: http_server.Public, Yields: true,
		ErrorPage: func(call *http_server.Call, refusal *kit.Error) http_server.Raw {
			return m.Params().Broker.ErrorPage(call, gopath.Base(gopath.Dir(gopath.Dir(call.Request().URL.Path))), refusal)
		},
	}
}

func redirect(address string) http_server.Raw {
	return http_server.Raw{Status: http.StatusSeeOther, Header: http.Header{"Location": {address}, "Referrer-Policy": {"no-referrer"}}}
}

// Return implements company.Hub.
func (m *sso) Return(call *http_server.Call, c *company.Connection, state string, prove func(company.Trip) (company.Person, error)) (http_server.Raw, error) {
	ctx := call.Context()
	trip, finish, err := m.Params().Broker.Arrive(ctx, c, state)
	if err != nil {
		return http_server.Raw{}, err
	}
	var who company.Person
	failure := m.waiting.on(c, func() (err error) {
		if who, err = prove(trip); err == nil {
			err = checkSubject(who)
		}
		return err
	})
	if trip.Trial != nil {
		return m.finishTrial(call, c, *trip.Trial, who, failure)
	}
	m.outcomes.count(c.Type, failure)
	if now := m.Now(); who.AuthTime.After(now) {
		who.AuthTime = now
	}
	return redirect(finish(trimmed(c, who), failure)), nil
}

func checkSubject(who company.Person) error {
	if _, err := ident.Name(who.Subject); err != nil || who.Subject == "" || !utf8.ValidString(who.Subject) || strings.ContainsRune(who.Subject, 0) {
		return errors.New("the user's id must be text of 1 to 255 characters")
	}
	return nil
}

// trimmed returns the part of a person that is stored during their sign-in. It drops values from the provider that are too long or not UTF-8.
func trimmed(c *company.Connection, who company.Person) company.Person {
	who.Groups = c.Mapped(who.Groups)
	for _, text := range []*string{&who.Subject, &who.Email, &who.Username, &who.DisplayName, &who.FirstName, &who.LastName} {
		if len(*text) > 4*ident.MaxLength || !utf8.ValidString(*text) {
			*text = ""
		}
	}
	return who
}

// Restart implements company.Hub. It reads nothing from the browser's request.
func (m *sso) Restart(call *http_server.Call, c *company.Connection) (http_server.Raw, error) {
	if m.site == nil {
		return http_server.Raw{}, kit.ErrTokenInvalid
	}
	v := m.site.VisitOf(call)
	v.Tenant, v.ReturnTo = c.TenantID, ""
	return redirect(m.Params().Broker.StartURL(v, c.Key)), nil
}

package oauth

import (
	"context"
	"crypto/rand"
	"errors"
	"slices"

	"github.com/latchkey/latchkey/internal/company"
	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

// broker implements company.Broker. It treats a connection as one more provider, for which the sso module decides on the account.
type broker struct{ m *OAuth }

func (b broker) Attach(connections company.Connections) { b.m.connections = connections }

func (b broker) Depart(call *http_server.Call, in company.Departure) (http_server.Raw, error) {
	return b.m.startWithHint(call, &Beginning{
		Provider: company.Provider(in.Key), RedirectURI: in.RedirectURI, Challenge: in.Challenge, State: in.State, TenantID: in.TenantID, Reauth: in.Reauth,
	}, in.LoginHint)
}

func (b broker) Leave(v *web.Visit, key, loginHint string) (web.Response, error) {
	return b.m.leaveForProvider(v, toSignIn, company.Provider(key), loginHint)
}

func (broker) StartURL(v *web.Visit, key string) string {
	return v.Site().Origin() + v.URL(providerPath, "name", company.Provider(key))
}

func (b broker) BeginTrial(ctx context.Context, c *company.Connection, trial company.Trial) (string, error) {
	f := newFlow(company.Provider(c.Key))
	f.Trial = &trial
	return b.m.leaveForCompany(ctx, c.TenantID, c.Key, f, "")
}

func (f flow) trip(state, loginHint string) company.Trip {
	return company.Trip{State: state, Nonce: f.Nonce, Verifier: f.Verifier, LoginHint: loginHint, Reauth: f.Reauth, Trial: f.Trial}
}

// leaveForCompany puts no tenant in its state, since the browser returns to a path that names the tenant.
func (m *OAuth) leaveForCompany(ctx context.Context, tenantID, key string, f flow, loginHint string) (string, error) {
	state := rand.Text()
	address, err := m.connections.Address(ctx, tenantID, key, f.trip(state, loginHint))
	if err != nil {
		return "", err
	}
	return address, issue(ctx, m, tenantID, state, f, stateLife)
}

func (b broker) Arrive(ctx context.Context, c *company.Connection, state string) (company.Trip, func(company.Person, error) string, error) {
	m := b.m
	f, err := m.takeFlow(ctx, c.TenantID, company.Provider(c.Key), state)
	if err != nil || f.Trial != nil {
		return f.trip(state, ""), nil, err
	}
	return f.trip(state, ""), func(person company.Person, failure error) string {
		return m.backToApp(ctx, c.TenantID, f, func() (identity, error) {
			who := m.identityAt(person)
			who.Reauth = f.Reauth
			return who, failure
		})
	}, nil
}

func (m *OAuth) identityAt(person company.Person) identity {
	return identity{
		Provider: company.Provider(person.Connection), Subject: person.Subject, Company: &person, AuthTime: person.AuthTime, AuthTimeWithheld: person.AuthTimeWithheld,
		Undated: m.settings.StrictProviders && person.AuthTime.IsZero() && person.Type.InBrowser(),
	}
}

func (b broker) ErrorPage(call *http_server.Call, tenantID string, refusal *kit.Error) http_server.Raw {
	return b.m.errorPageIn(call, tenantID, refusal)
}

func (b broker) Holder(tx *database.Tx, person company.Person) (userID string, err error) {
	err = b.m.withIdentity(tx, b.m.identityAt(person), func(tx *database.Tx, who identity) (err error) {
		userID, err = b.m.holderOf(tx, who)
		return err
	})
	return userID, err
}

func (b broker) Peek(tx *database.Tx, person company.Person) (string, error) {
	who := b.m.identityAt(person)
	userID, err := findHolder(tx, who)
	if err != nil || userID == "" {
		return "", err
	}
	if u, err := b.m.Params().Users.Get(tx.Context(), tx.TenantID(), userID); err != nil || !slices.Contains(u.OAuthProviders, who.Provider) {
		return "", err
	}
	return userID, nil
}

func (broker) SubjectOf(tx *database.Tx, u user.User, key string) (string, error) {
	rows, err := listIdentities(tx, u)
	for _, row := range rows {
		if row.Provider == company.Provider(key) {
			return row.Subject, err
		}
	}
	return "", err
}

func (b broker) WasUnlinked(tx *database.Tx, userID string, person company.Person) (bool, error) {
	return wasUnlinked(tx, userID, b.m.identityAt(person))
}

func (b broker) Link(tx *database.Tx, u user.User, person company.Person, tell bool) error {
	if tell {
		return b.m.attachAndTell(tx, u, b.m.identityAt(person))
	}
	return b.m.attach(tx, u, b.m.identityAt(person))
}

func (b broker) LinkOwn(ctx context.Context, p *kit.Principal, person company.Person) error {
	return b.m.link(ctx, p, func(ctx context.Context, use func(*database.Tx, identity) error) error {
		return b.m.Params().Database.Write(ctx, p.TenantID, func(tx *database.Tx) error { return b.m.withIdentity(tx, b.m.identityAt(person), use) })
	})
}

func (b broker) ProofOf(tx *database.Tx, userID string, person company.Person) (auth.Proof, error) {
	return b.m.proofOf(tx, userID, b.m.identityAt(person))
}

func (broker) Forget(tx *database.Tx, key string) error {
	return deleteIdentities(tx, company.Provider(key))
}

// connectionNamed returns the connection key in a provider's name, if the name is a connection's and the binary has the sso module.
func (m *OAuth) connectionNamed(name string) (string, bool) {
	key, is := company.KeyOf(name)
	return key, is && m.connections != nil
}

// listed returns the tenant's connection with this provider name, or the zero value. It ignores a database error, which only costs a page its label.
func (m *OAuth) listed(ctx context.Context, tenantID, name string) company.Listed {
	if key, is := m.connectionNamed(name); is {
		all, _ := m.connections.List(ctx, tenantID)
		if i := slices.IndexFunc(all, func(c company.Listed) bool { return c.Key == key }); i >= 0 {
			return all[i]
		}
	}
	return company.Listed{}
}

var errEnforced = user.ErrLastCredential.WithMessage("Your organization requires this way to sign in").Saying("sso.error.cannot_unlink")

// checkNotEnforced stops users from unlinking the connection that their company requires them to use.
func (m *OAuth) checkNotEnforced(ctx context.Context, u user.User, removed string) error {
	if _, is := m.connectionNamed(removed); !is {
		return nil
	}
	others := slices.DeleteFunc(slices.Clone(u.OAuthProviders), func(name string) bool { return name == removed })
	err := m.Params().Rules.CheckCompany(ctx, u.TenantID, rules.Entrant{Email: u.Email, Roles: u.Roles, SecondFactor: u.MFAEnabled, Credentials: rules.CredentialsOf(others)})
	if errors.Is(err, rules.ErrCompanyOnly) {
		return errEnforced
	}
	return err
}

package sso

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/latchkey/latchkey/internal/company"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/modules/auth"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

// search returns a person's entry, which the caller closes.
func (m *sso) search(ctx context.Context, c *company.Connection, q company.Query) (*company.Entry, error) {
	protocol, err := m.protocolOf(c)
	if err != nil {
		return nil, err
	}
	leave, err := m.waiting.enter(c)
	if err != nil {
		return nil, err
	}
	entry, err := protocol.Search(ctx, c, q)
	if err != nil {
		leave()
		return nil, err
	}
	hangUp := entry.Close
	entry.Close = func() { hangUp(); leave() }
	if err := checkSubject(entry.Person); err != nil {
		entry.Close()
		return nil, company.Missing(err.Error())
	}
	return entry, nil
}

// lookUp is a query for one directory.
type lookUp struct {
	key string
	company.Query
}

// lookUpsFor decides which directories are asked about a sign-in. No directory is asked about a user outside
// its domains, or about an administrator who has not linked it, so their passwords never leave this server.
func (m *sso) lookUpsFor(ctx context.Context, tenantID, identifier, userID string) (all []lookUp, err error) {
	directories, err := m.directories(ctx, tenantID)
	if err != nil || len(directories) == 0 {
		return nil, err
	}
	typed := ident.Clean(identifier)
	address := typed
	if userID != "" {
		u, err := m.Params().Users.Get(ctx, tenantID, userID)
		if err != nil {
			return nil, err
		}
		if all, err = m.linkedLookUps(ctx, u, directories); err != nil || len(all) > 0 {
			return all, err
		}
		if administers, err := m.administers(ctx, u); err != nil || administers {
			return nil, err
		}
		// A user who registered a username here is not necessarily the person with that username in the directory.
		address, typed = u.Email, u.Email
	}
	for _, c := range directories {
		// With several directories, a bare username could send one company's password to another company's directory.
		if !ident.IsEmail(address) && len(directories) == 1 || slices.Contains(c.Domains, ident.MailDomain(address)) {
			all = append(all, lookUp{c.Key, company.Query{Typed: typed}})
		}
	}
	return all, nil
}

func (m *sso) directories(ctx context.Context, tenantID string) ([]company.Listed, error) {
	all, err := m.List(ctx, tenantID)
	return slices.DeleteFunc(slices.Clone(all), func(c company.Listed) bool { return c.Type.InBrowser() }), err
}

// linkedLookUps searches by subject, so a user is still found after their name or email address has changed in the directory.
func (m *sso) linkedLookUps(ctx context.Context, u user.User, directories []company.Listed) (all []lookUp, err error) {
	for _, c := range directories {
		if !isLinked(u, c.Key) {
			continue
		}
		err := m.Params().Database.Read(ctx, u.TenantID, func(tx *database.Tx) error {
			subject, err := m.Params().Broker.SubjectOf(tx, u, c.Key)
			if found := (lookUp{c.Key, company.Query{Subject: subject}}); subject != "" && slices.Contains(c.Domains, ident.MailDomain(u.Email)) {
				all = slices.Insert(all, 0, found) // It is the one that may be enforced.
			} else if subject != "" {
				all = append(all, found)
			}
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	return all, nil
}

func (m *sso) hasDirectory(ctx context.Context, tenantID, userID string) (bool, error) {
	directories, err := m.directories(ctx, tenantID)
	if err != nil || len(directories) == 0 {
		return false, err
	}
	u, err := m.Params().Users.Get(ctx, tenantID, userID)
	return slices.ContainsFunc(directories, func(c company.Listed) bool { return isLinked(u, c.Key) }), err
}

// findEntry stops at a directory that is down. Continuing could send the password to another directory that has a user with the same name.
func (m *sso) findEntry(ctx context.Context, tenantID, identifier, userID string) (*rules.Entry[auth.Proof], error) {
	all, err := m.lookUpsFor(ctx, tenantID, identifier, userID)
	if errors.Is(err, user.ErrNotFound) { // They have just been erased.
		return nil, nil
	}
	for i := 0; i < len(all) && err == nil; i++ {
		var entry *rules.Entry[auth.Proof]
		if entry, _, err = m.openEntry(ctx, tenantID, all[i]); entry != nil {
			return entry, nil
		}
	}
	return nil, err
}

// openEntry returns nil if the directory has no such user. person returns complete details once the password has been checked.
func (m *sso) openEntry(ctx context.Context, tenantID string, l lookUp) (_ *rules.Entry[auth.Proof], person func() company.Person, _ error) {
	c, err := m.Connection(ctx, tenantID, l.key)
	if err != nil {
		return nil, nil, err
	}
	found, err := m.search(ctx, c, l.Query)
	if _, missing := errors.AsType[company.Missing](err); missing {
		return nil, nil, nil
	} else if err != nil {
		m.outcomes.count(c.Type, err)
		return nil, nil, err
	}
	entry, err := m.entryOf(ctx, c, found)
	return entry, func() company.Person { return trimmed(c, found.Person) }, err
}

// entryOf wraps a directory entry so that the password lockout applies to it. If it fails, it closes found.
func (m *sso) entryOf(ctx context.Context, c *company.Connection, found *company.Entry) (*rules.Entry[auth.Proof], error) {
	p := m.Params()
	entry := &rules.Entry[auth.Proof]{Name: c.Key + " " + found.Subject, Close: found.Close}
	entry.Check = func(password string) (bool, error) {
		right, err := found.Check(password)
		if !right && err == nil {
			m.outcomes.count(c.Type, auth.ErrInvalidCredentials)
		} else {
			m.outcomes.count(c.Type, err)
		}
		return right, err
	}
	entry.Admit = func(ctx context.Context) (proof auth.Proof, err error) {
		who := trimmed(c, found.Person)
		err = p.Database.Write(ctx, c.TenantID, func(tx *database.Tx) error {
			proof, err = m.Admit(tx, who)
			return err
		})
		if errors.Is(err, errRevised) {
			err = errChanged
		}
		return proof, err
	}
	err := p.Database.Read(ctx, c.TenantID, func(tx *database.Tx) (err error) {
		entry.UserID, err = p.Broker.Peek(tx, found.Person)
		return err
	})
	if err != nil {
		found.Close()
		return nil, err
	}
	return entry, nil
}

// directoryLogin is a username and password in a directory.
type directoryLogin struct {
	Username string `json:"username" binding:"required,max=255" doc:"Your username or email address in the directory." example:"ada"`
	Password string `json:"password" binding:"required,max=1024" doc:"Your password in the directory." example:"tulip-Harbour-47"`
}

// linkDirectory links a directory identity to a recently authenticated user, who supplies its password.
func (m *sso) linkDirectory(ctx context.Context, caller *kit.Principal, key string, login directoryLogin) error {
	p := m.Params()
	if !caller.Fresh(m.Now()) {
		return kit.ErrReauthRequired
	}
	if c, err := m.Connection(ctx, caller.TenantID, key); err != nil {
		return err
	} else if c.Type.InBrowser() {
		return errNoConnection.WithMessage("This connection is not a directory; link it with POST /apis/v1/auth/oauth/link")
	}
	if err := traffic.Throttled(ctx); err != nil {
		return err
	}
	entry, person, err := m.openEntry(ctx, caller.TenantID, lookUp{key, company.Query{Typed: ident.Clean(login.Username)}})
	if err != nil || entry == nil {
		return cmp.Or(err, error(auth.ErrInvalidCredentials))
	}
	err = p.Directories.Try(ctx, caller.TenantID, entry, login.Password)
	if entry.Close(); err != nil {
		return err
	}
	return p.Broker.LinkOwn(ctx, caller, person())
}

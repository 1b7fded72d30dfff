package scim

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/latchkey/latchkey/internal/bind"
	"github.com/latchkey/latchkey/internal/company"
	"github.com/latchkey/latchkey/internal/custody"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

const (
	tokenPrefix = "lks_" // It only lets a scanner recognize a token.
	maxTokens   = 200
)

var errNoToken = kit.ErrNotFound.WithMessage("There is no such token")

// scimToken is a token without its secret. It is also the database row, and part of a line in an export.
type scimToken struct {
	TenantID     string                `json:"-"`
	ID           string                `json:"id"`
	Name         string                `json:"name"`
	Hash         []byte                `json:"-"`
	Domains      database.List[string] `json:"domains" doc:"The email domains whose users the token can manage. Empty if it follows a connection."`
	ConnectionID *string               `json:"connection" doc:"The key of the connection whose domains and role_map the token follows, or null."`
	CreatedBy    string                `json:"created_by" doc:"The id of the user who created the token."`
	CreatedAt    time.Time             `json:"created_at"`
	LastUsedAt   *time.Time            `json:"last_used_at" doc:"When the token was last used, to within a minute."`
}

// Connection returns the key of the connection that the token follows, or "".
func (t scimToken) Connection() string { return *cmp.Or(t.ConnectionID, new("")) }

type newSCIMToken struct {
	Name       string   `json:"name" doc:"A name for the token. The default is the connection's key, or else SCIM." example:"Okta"`
	Domains    []string `json:"domains" doc:"The email domains whose users the token can manage. Send either this or connection." example:"[\"example.com\"]"`
	Connection string   `json:"connection" doc:"The key of a single sign-on connection whose domains and role_map the token follows. Send either this or domains."`
}

// clean returns a token with these fields, and what is wrong with them.
func (n newSCIMToken) clean() (t scimToken, problems kit.FieldErrors) {
	name, err := ident.Name(n.Name)
	problems.Check("name", err)
	t.Name = cmp.Or(ident.OneLine(name), n.Connection, "SCIM")
	t.Domains, err = ident.Domains(n.Domains)
	problems.Check("domains", err)
	switch {
	case n.Connection != "" && len(n.Domains) > 0:
		problems.AddReason("domains", kit.ReasonNotAllowed, "must be left out where the token follows a connection")
	case n.Connection != "":
		t.ConnectionID = &n.Connection
	case len(n.Domains) == 0:
		problems.Add("domains", "is required, unless the token follows a connection")
	}
	return t, problems
}

// administer runs a change to the tenant's tokens under the tenant's lock, which checks the caller again.
func (m *provisioner) administer(ctx context.Context, p *kit.Principal, work func(*database.Tx) error) error {
	if err := company.CheckCaller(p, m.Now()); err != nil {
		return err
	}
	return m.Params().Database.Write(ctx, p.TenantID, func(tx *database.Tx) error {
		if err := m.Params().RBAC.Lock(tx); err != nil {
			return err
		}
		return work(tx)
	})
}

func (m *provisioner) createToken(ctx context.Context, p *kit.Principal, in newSCIMToken) (t scimToken, secret string, err error) {
	t, problems := in.clean()
	if err := problems.Err(); err != nil {
		return t, "", err
	}
	secret = tokenPrefix + ident.NewToken(p.TenantID)
	t.TenantID, t.ID, t.Hash, t.CreatedBy, t.CreatedAt = p.TenantID, kit.NewID(), m.key.Hash(secret), p.UserID, m.Now()
	return t, secret, m.administer(ctx, p, func(tx *database.Tx) error {
		if all, err := listTokens(tx); err != nil || len(all) >= maxTokens {
			return cmp.Or(err, error(kit.ErrValidation.WithMessage(fmt.Sprintf("A tenant can have at most %d SCIM tokens", maxTokens))))
		}
		return m.addToken(tx, t)
	})
}

func (m *provisioner) checkConnection(tx *database.Tx, key string) error {
	if key == "" {
		return nil
	}
	_, err := m.Params().Hub.Connection(tx.Context(), tx.TenantID(), key)
	if errors.Is(err, kit.ErrNotFound) {
		return bind.Invalid("connection", kit.Because(kit.ReasonUnknown, fmt.Errorf("names %.70q, which is not a connection", key)))
	}
	return err
}

func (m *provisioner) addToken(tx *database.Tx, t scimToken) error {
	if err := m.checkConnection(tx, t.Connection()); err != nil {
		return err
	}
	if err := insertToken(tx, t); err != nil {
		return err
	}
	return m.Params().Events.Publish(tx, TokenCreated{TokenID: t.ID, Name: t.Name, Domains: t.Domains, Connection: t.Connection()})
}

func (m *provisioner) deleteToken(ctx context.Context, p *kit.Principal, id string) error {
	return m.administer(ctx, p, func(tx *database.Tx) error {
		if err := removeToken(tx, id); err != nil {
			return err
		}
		return m.Params().Events.Publish(tx, TokenDeleted{TokenID: id})
	})
}

func (m *provisioner) tokens(ctx context.Context, tenantID string) (all []scimToken, err error) {
	err = m.Params().Database.Read(ctx, tenantID, func(tx *database.Tx) error {
		all, err = listTokens(tx)
		return err
	})
	return all, err
}

func (m *provisioner) issuedBy(ctx context.Context, tenantID, userID string) ([]custody.Work, error) {
	all, err := m.tokens(ctx, tenantID)
	issued := []custody.Work{}
	for _, t := range all {
		if t.CreatedBy == userID {
			issued = append(issued, custody.Work{ID: t.ID, Name: t.Name})
		}
	}
	return issued, err
}

package transfer

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/latchkey/latchkey/internal/portable"
	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/modules/database"
)

const clientType = "oidc_client"

// clientLine is an OpenID Connect client in an export.
type clientLine struct {
	Type string `json:"type"`
	portable.Client
	line   int
	damage error
}

// clients returns nil in a binary that has no OpenID Connect provider.
func (m *transfer) clients() *portable.Clients {
	for _, part := range m.Params().Parts {
		if part.Clients != nil {
			return part.Clients
		}
	}
	return nil
}

func (m *transfer) exportClients(ctx context.Context, l lines, tenantID string) (err error) {
	mover := m.clients()
	for after, more := "", mover != nil; more && err == nil; {
		var page []portable.Client
		err = m.Params().Database.Read(database.WithTimeout(ctx, time.Minute), tenantID, func(tx *database.Tx) (err error) {
			page, err = mover.Page(tx, after, minBatch)
			return err
		})
		for i := 0; i < len(page) && err == nil; i++ {
			after, err = page[i].ID, l.Encode(clientLine{Type: clientType, Client: page[i]})
		}
		more = len(page) == minBatch
	}
	return err
}

// importClients reports each client that it refuses, and goes on.
func (r *run) importClients(ctx context.Context) error {
	var added, present int
	for _, c := range r.native.clients {
		if r.tenant != "" && c.TenantID != r.tenant && c.damage == nil {
			continue
		}
		switch refusal, err := r.importClient(ctx, c); {
		case err != nil:
			return fmt.Errorf("the client in line %d: %w", c.line, err)
		case errors.Is(refusal, portable.ErrPresent):
			present++
		case refusal != nil:
			r.refuse(c.line, fmt.Errorf("the client %.200q: %s", c.ID, sentence(refusal)))
		default:
			added++
		}
	}
	if added+present > 0 {
		r.say("OpenID Connect clients: %d new, %d already there", added, present)
	}
	return nil
}

func (r *run) importClient(ctx context.Context, c clientLine) (refusal, err error) {
	mover := r.m.clients()
	switch {
	case c.damage != nil:
		return c.damage, nil
	case !slices.ContainsFunc(r.native.tenants, func(t tenantLine) bool { return t.ID == c.TenantID }):
		return fmt.Errorf("its tenant_id %.70q is not one of the export's tenants", c.TenantID), nil
	case len(c.SecretHash) > 0 && !slices.ContainsFunc(r.native.header.Keys, func(k portable.Key) bool { return bytes.HasPrefix(c.SecretHash, k.ID) }):
		return errors.New("its secret_hash was not made with any of the export's hash_keys, so its secret could not work"), nil
	case mover == nil:
		return errors.New("it needs the module oidc_provider, which this binary lacks"), nil
	}
	if refusal = mover.Clean(&c.Client); refusal != nil {
		return refusal, nil
	}
	err = r.within(ctx, c.TenantID, func(tx *database.Tx) error { return mover.Import(tx, c.Client, r.dryRun) })
	if errors.Is(err, portable.ErrPresent) || traffic.IsRefusal(err) {
		return err, nil
	}
	return nil, err
}

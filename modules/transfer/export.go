package transfer

import (
	"bufio"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"time"

	"github.com/latchkey/latchkey/internal/portable"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/rbac"
	"github.com/latchkey/latchkey/modules/tenant"
)

// writer is a format of export.
type writer interface {
	tenant(tenant.Tenant, []rbac.Role, portable.Policy) error
	user(*portable.User) error
	end(users int) error
}

// export returns how many users it wrote. Each user is consistent as of the time when their batch was read.
func (m *transfer) export(ctx context.Context, out io.Writer, format, tenantID string) (users int, err error) {
	p := m.Params()
	ids := []string{tenantID}
	if tenantID == "" {
		ids, err = p.Tenants.IDs(ctx)
	} else {
		_, err = p.Tenants.Get(ctx, tenantID)
	}
	if err != nil {
		return 0, err
	}
	buffered := bufio.NewWriterSize(out, 64<<10)
	var w writer
	if format == "csv" {
		w, err = newSheet(buffered)
	} else {
		w, err = m.newLines(ctx, buffered, ids)
	}
	for i := 0; i < len(ids) && err == nil; i++ {
		var written int
		written, err = m.exportTenant(ctx, w, format, ids[i])
		users += written
	}
	if err != nil {
		return 0, err
	}
	return users, cmp.Or(w.end(users), buffered.Flush())
}

func (m *transfer) exportTenant(ctx context.Context, w writer, format, id string) (users int, err error) {
	p := m.Params()
	t, err := p.Tenants.Get(ctx, id)
	if err != nil {
		return 0, err
	}
	policy, err := m.policyOf(ctx, id)
	if err != nil {
		return 0, err
	}
	roles, err := p.RBAC.Roles(ctx, id)
	if err == nil {
		err = p.Database.Write(ctx, id, func(tx *database.Tx) error { return p.Events.Publish(tx, Exported{Format: format}) })
	}
	if err == nil {
		err = w.tenant(t, roles, policy)
	}
	if l, whole := w.(lines); whole && err == nil {
		if err = m.exportClients(ctx, l, id); err == nil {
			err = m.exportRecords(ctx, l, id)
		}
	}
	for after := ""; err == nil; {
		var batch portable.Batch
		err = p.Database.Read(database.WithTimeout(ctx, time.Minute), id, func(tx *database.Tx) (err error) {
			batch, err = p.Users.Page(tx, after, minBatch)
			for i := 0; i < len(p.Parts) && err == nil && format != "csv"; i++ {
				err = p.Parts[i].Export(tx, batch)
			}
			return err
		})
		for i := 0; i < len(batch) && err == nil; i++ {
			after, users, err = batch[i].ID, users+1, w.user(batch[i])
		}
		if len(batch) < minBatch {
			break
		}
	}
	return users, err
}

type lines struct {
	*json.Encoder
	version int
	written map[portable.Record]bool
}

func (m *transfer) newLines(ctx context.Context, out io.Writer, tenantIDs []string) (writer, error) {
	keys, err := m.Params().Keys.Export(ctx)
	if err != nil {
		return nil, err
	}
	l := lines{Encoder: json.NewEncoder(out), written: map[portable.Record]bool{}}
	if l.version, err = m.versionFor(ctx, tenantIDs); err != nil {
		return nil, err
	}
	l.SetEscapeHTML(false) // Or metadata would grow, and could pass its limit.
	return l, l.Encode(headerLine{Type: "header", Version: l.version, Keys: keys})
}

func (l lines) tenant(t tenant.Tenant, roles []rbac.Role, policy portable.Policy) error {
	if len(policy) > 0 && l.version < policyVersion {
		return errLatePolicy
	}
	return l.Encode(tenantLine{Type: "tenant", Roles: roles, Policy: policy, Tenant: portable.Tenant{
		ID: t.ID, Name: t.Name, Status: string(t.Status), Domains: t.Domains.List(), CreatedAt: t.CreatedAt, UpdatedAt: t.UpdatedAt,
	}})
}

func (l lines) user(u *portable.User) error {
	for _, need := range u.Needs() {
		if !l.written[need] { // The import would refuse the user.
			return fmt.Errorf("the %s %q was created during the export, or its module is not in this binary; run it again", need.Type, need.ID)
		}
	}
	return l.Encode(userLine{Type: "user", User: u})
}

func (l lines) end(users int) error { return l.Encode(endLine{Type: "end", Users: users}) }

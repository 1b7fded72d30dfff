package transfer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/portable"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

// A batch rewrites a page of each index for nearly every user in it, unless it is a sizeable share of the
// table. So batches grow with the table, up to the longest that a running server's writes can wait on SQLite.
const minBatch, maxBatch = 1000, 8000

func (r *run) batchSize() int { return min(max((r.added+r.present)/50, minBatch), maxBatch) }

func (r *run) take(ctx context.Context, e entry) error {
	if e.leftOut != "" {
		r.leftOut[e.leftOut]++
		return nil
	}
	if e.TenantID = cmp.Or(r.tenant, e.TenantID); e.Refusal == nil {
		e.Refusal = cmp.Or(r.checkModules(e.User), checkShape(e.User), r.checkNeeds(e.User))
	}
	if e.Refusal == nil {
		e.Refusal = r.twins.claim(e.User, e.line)
	}
	if e.Refusal == nil && e.plain != "" {
		if err := r.hashPlain(ctx, e); err != nil {
			return err
		}
	}
	if len(r.pending) >= r.batchSize() || e.Refusal == nil && e.TenantID != r.pendingTenant {
		if err := r.flush(ctx); err != nil {
			return err
		}
	}
	if r.pending = append(r.pending, e); e.Refusal == nil {
		r.pendingTenant = e.TenantID
	}
	return nil
}

// hashPlain hashes a password without checking the password policy, which did not apply when it was chosen.
func (r *run) hashPlain(ctx context.Context, e entry) (err error) {
	users := r.m.Params().Users
	if e.Refusal = users.CheckPlain(e.plain); e.Refusal == nil && !r.dryRun {
		e.PasswordHash, err = users.Hash(ctx, e.plain)
	}
	return err
}

// within runs work in a transaction, which in a dry run only reads.
func (r *run) within(ctx context.Context, tenantID string, work func(*database.Tx) error) error {
	if r.dryRun {
		return r.m.Params().Database.Read(ctx, tenantID, work)
	}
	return r.m.Params().Database.Write(ctx, tenantID, work)
}

func (m *transfer) has(module string) bool {
	return slices.ContainsFunc(m.Params().Parts, func(p portable.Part) bool { return p.Module == module })
}

func (r *run) checkModules(u *portable.User) error {
	for _, need := range []struct {
		module string
		needed bool
	}{{"mfa", u.Factor != nil}, {"oauth", len(u.Identities) > 0}, {"passkey", len(u.Passkeys) > 0}, {"access_key", len(u.AccessKeys) > 0}, {"scim", u.SCIM != nil}} {
		if need.needed && !r.m.has(need.module) {
			return fmt.Errorf("the user needs the module %s, which this binary lacks", need.module)
		}
	}
	return nil
}

// checkShape refuses values that only an edited export could contain, and that would fail a whole batch.
func checkShape(u *portable.User) error {
	if err := ident.CheckTenantID(u.TenantID); err != nil {
		return fmt.Errorf("tenant_id %w; override it with --tenant, or ignore it with --map tenant_id=", err)
	}
	var names []string
	for _, a := range u.Roles {
		names = append(names, "role "+a.Role)
	}
	for _, who := range u.Identities {
		names = append(names, "provider "+who.Provider)
	}
	if slices.Sort(names); len(slices.Compact(slices.Clone(names))) < len(names) {
		return errors.New("the row names a role or a provider twice")
	}
	return nil
}

// flush stores the pending users in one transaction, and reports on each.
func (r *run) flush(ctx context.Context) error {
	var batch portable.Batch
	for _, e := range r.pending {
		batch = append(batch, e.User)
	}
	if batch = batch.Accepted(); len(batch) > 0 {
		if !r.dryRun && len(batch) >= minBatch/2 {
			time.Sleep(r.m.Params().Plumbing.Bulk.Pause - time.Since(r.flushed))
		}
		if err := r.within(database.WithTimeout(ctx, time.Minute), batch[0].TenantID, func(tx *database.Tx) error { return r.store(tx, batch) }); err != nil {
			return err
		}
		r.flushed = time.Now()
	}
	for _, e := range r.pending {
		switch {
		case errors.Is(e.Refusal, portable.ErrPresent):
			r.present++
		case e.Refusal != nil:
			r.refuse(e.line, e.Refusal)
		default:
			r.added++
			r.include(e)
			for _, text := range e.notes {
				r.note(e.line, text)
			}
		}
	}
	r.pending = r.pending[:0]
	return r.analyze(ctx)
}

func (r *run) store(tx *database.Tx, batch portable.Batch) error {
	p := r.m.Params()
	if prelude := p.Plumbing.Bulk.Prelude; prelude != "" {
		if err := tx.DB().Exec(prelude).Error; err != nil {
			return err
		}
	}
	if !r.dryRun {
		if err := p.RBAC.Lock(tx); err != nil {
			return err
		}
	}
	if err := p.Users.Sift(tx, batch); err != nil {
		return err
	}
	for _, part := range p.Parts {
		if err := part.Sift(tx, batch.Accepted()); err != nil {
			return err
		}
	}
	err := r.giveRoles(tx, batch.Accepted())
	if batch = batch.Accepted(); err != nil || r.dryRun || len(batch) == 0 {
		return err
	}
	// Most indexes start with the id, and are then walked once.
	slices.SortFunc(batch, func(a, b *portable.User) int { return cmp.Compare(a.ID, b.ID) })
	if err := p.Users.Import(tx, batch); err != nil {
		return err
	}
	for _, part := range p.Parts {
		if err := part.Import(tx, batch); err != nil {
			return err
		}
	}
	// A migrated database already has its administrators, and must not gain one with a default password.
	if r.isNative() && tx.TenantID() == kit.DefaultTenant {
		if err := p.Users.SettleFirstAdmin(tx); err != nil {
			return err
		}
	}
	_, ids := batch.ByID()
	for some := range slices.Chunk(ids, idsInEvent) {
		if err := p.Events.Publish(tx, Imported{Format: r.source.format, UserIDs: some}); err != nil {
			return err
		}
	}
	return nil
}

// analyze keeps PostgreSQL's statistics up to date. With an empty table's statistics, it may read all of a tenant's users for each one that is added.
func (r *run) analyze(ctx context.Context) error {
	db := r.m.Params().Database
	if r.dryRun || db.Dialect() != database.Postgres || r.added < max(4*r.analyzedAt, minBatch) {
		return nil
	}
	r.analyzedAt = r.added
	return db.GetDB().WithContext(ctx).Exec("ANALYZE lk_users, lk_user_terms, lk_user_roles").Error
}

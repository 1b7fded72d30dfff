package transfer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/latchkey/latchkey/internal/portable"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/tenant"
	"github.com/latchkey/latchkey/modules/transfer/internal/rowfile"
)

// run is one import.
type run struct {
	*source
	options
	*report
	m      *transfer
	dates  rowfile.Dates
	twins  twins
	native native
	began  time.Time
	// assumeVerified is true where the file does not say and the operator does.
	assumeVerified bool

	pending       []entry
	pendingTenant string
	flushed       time.Time
	// planned counts by tenant and role the holders that a dry run would have added.
	planned      map[[2]string]int64
	madeRoles    []string
	roleNames    map[string]string
	admins       int
	lostConsents int
	analyzedAt   int
}

// entry is a row that has been read. With no user it is not about one.
type entry struct {
	*portable.User
	line    int
	notes   []string
	deleted bool
}

func (m *transfer) importFile(ctx context.Context, file *rowfile.File, o options, out *report) error {
	r := &run{options: o, report: out, m: m, dates: rowfile.Dates{Order: o.dateOrder}, began: m.Now(), planned: map[[2]string]int64{}, roleNames: map[string]string{}}
	r.follow(file, "Checking")
	var err error
	if r.source, err = detect(file, o); err == nil {
		err = r.survey(ctx)
	}
	if r.clearBar(); err != nil {
		return fmt.Errorf("nothing was imported from %s: %s", out.file, sentence(err))
	}
	if r.isNative() && !o.dryRun {
		if err := r.restore(ctx, &r.native); err != nil {
			return err
		}
	}
	if err := r.importClients(ctx); err != nil {
		return err
	}
	r.follow(file, "Importing")
	err = r.entries(ctx, &native{}, func(e entry) error { return r.take(ctx, e) })
	if err == nil {
		err = r.flush(ctx)
	}
	if r.clearBar(); err != nil {
		return fmt.Errorf("stopped after %s; run the import again to go on: %w", count(r.added, "user"), err)
	}
	if len(r.madeRoles) > 0 {
		r.say("New roles, with no permissions yet: %.500s", strings.Join(r.madeRoles, ", "))
	}
	if r.lostConsents > 0 {
		r.say("Left out %s to clients that did not come along; those users will be asked again", count(r.lostConsents, "consent"))
	}
	if r.admins > 0 && !r.isNative() {
		r.say("The role admin, which may do everything, goes to %s", count(r.admins, "user"))
	}
	if err := r.finish(o.dryRun, m.Params().Database); err != nil || !r.isNative() {
		return err
	}
	return r.native.checkWhole()
}

func (r *run) isNative() bool { return r.source.format == "latchkey" }

// entries reads the file once.
func (r *run) entries(ctx context.Context, n *native, use func(entry) error) error {
	return r.rows(func(row rowfile.Row) (err error) {
		e := entry{line: row.Line}
		switch {
		case ctx.Err() != nil:
			return errors.New("interrupted")
		case row.Err != nil:
			e.User = &portable.User{Refusal: row.Err}
		case r.isNative():
			e.User, err = n.read(row)
			if e.User != nil && r.tenant != "" && e.TenantID != r.tenant {
				return err
			}
		default:
			e, err = r.readForeign(row)
		}
		if err != nil || e.User == nil {
			return err
		}
		if e.Refusal == nil {
			e.Refusal = r.m.Params().Users.Clean(e.User)
		}
		return use(e)
	})
}

func (r *run) readForeign(row rowfile.Row) (entry, error) {
	d := &draft{User: &portable.User{}, cells: r.columns.read(row), options: &r.options, dates: &r.dates, roleNames: r.roleNames, line: row.Line, now: r.began}
	d.readFields()
	if read := peculiarities[r.source.format].read; read != nil {
		read(d, row)
	}
	d.readHash()
	if d.TenantID = cmp.Or(d.text(fieldTenant), kit.DefaultTenant); r.assumeVerified {
		d.EmailVerifiedAt = &r.began
	}
	// As here, somebody may have registered an address that is not theirs.
	d.Unclaimed = d.EmailVerifiedAt == nil
	d.Unvouched = d.Unclaimed && len(d.Identities) > 0
	e := entry{User: d.User, line: row.Line, notes: d.notes, deleted: d.since(d.best(fieldDeleted)) != nil}
	for _, why := range d.unusable {
		if r.dropUnusable {
			e.notes = append(e.notes, why+"; the user comes without it")
		} else {
			d.problems = append(d.problems, why+" (--drop-unusable adds the user without it)")
		}
	}
	if len(d.problems) > 0 {
		e.Refusal = errors.New(strings.Join(d.problems, "; "))
	}
	return e, d.halt
}

// survey is the first reading.
func (r *run) survey(ctx context.Context) error {
	tenants, rows := map[string]bool{}, 0
	err := r.entries(ctx, &r.native, func(e entry) error {
		if rows++; e.TenantID != "" && len(tenants) < 2 {
			tenants[e.TenantID] = true
		}
		e.TenantID = cmp.Or(r.tenant, e.TenantID)
		r.twins.note(e.User)
		return nil
	})
	if r.twins.settle(); err != nil {
		return err
	}
	if r.isNative() {
		if r.tenant != "" && !slices.ContainsFunc(r.native.tenants, func(t tenantLine) bool { return t.ID == r.tenant }) {
			return fmt.Errorf("it has no tenant %q; for an export, --tenant picks one of its own", r.tenant)
		}
		r.say("Reading %s as a Latchkey export", r.file)
		return nil
	}
	if rows == 0 {
		return errors.New("it holds no users")
	}
	if r.tenant != "" {
		if len(tenants) > 1 {
			return errors.New("it names several tenants; leave --tenant out, or ignore that column with --map tenant_id=")
		}
		if _, err := r.m.Params().Tenants.Get(ctx, r.tenant); errors.Is(err, tenant.ErrNotFound) {
			return fmt.Errorf("there is no tenant %q; create it first", r.tenant)
		} else if err != nil {
			return err
		}
	}
	return r.settleColumns()
}

func (r *run) settleColumns() error {
	if err := cmp.Or(r.columns.checkMapped(), r.dates.Settle()); err != nil {
		return err
	}
	if !r.columns.has(fieldEmail, fieldUsername) {
		return errors.New("no row has an email; name its key with --map 'KEY=email'")
	}
	says := r.columns.has(fieldVerified, fieldVerifiedAt)
	if !says && !r.verified && !r.unverified && r.m.Params().Auth.RequiresVerifiedEmail() {
		return errors.New("it does not say whether addresses are verified, and only verified users can sign in; give --verified or --unverified")
	}
	r.assumeVerified = !says && r.verified
	r.say("Reading %s as %s", r.file, r.source.format)
	if r.Guess != "" {
		r.say("%s", r.Guess)
	}
	if r.source.format == "firebase" {
		r.say("Firebase's export leaves second factors out, so anybody who had one comes without it")
	}
	if says && (r.verified || r.unverified) {
		r.say("The file says which addresses are verified, and that holds")
	}
	if unread := r.columns.unread(); len(unread) > 0 {
		r.say("Not imported, unless --map names a field for them: %.1000s", strings.Join(unread, ", "))
	}
	if !r.columns.has(fieldHash) && peculiarities[r.source.format].read == nil {
		r.say("No column holds password hashes, so these users have no passwords")
	}
	return nil
}

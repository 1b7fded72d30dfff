package transfer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"github.com/latchkey/latchkey/internal/portable"
	"github.com/latchkey/latchkey/internal/program"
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
	// assumeVerified is true if the file does not say whether email addresses are verified, and the operator gave --verified.
	assumeVerified, surveyed bool

	pending       []entry
	pendingTenant string
	flushed       time.Time
	// planned counts by tenant and role the holders that a dry run would have added.
	planned   map[[2]string]int64
	madeRoles []string
	// widened counts, by the key of a default role that the file gives to some users, the others who got it.
	widened  map[string]int
	naming   naming
	doubts   doubts
	required requirement
	// ruled is what the summary says about tenants' policies.
	ruled []string
	// serial counts the rows that have been read, and unjudged counts those that do not say whether their email address is verified.
	serial, unjudged int
	tally
	analyzedAt int
}

// entry is a row that has been read. User is nil if the row is not about a user.
type entry struct {
	*portable.User
	line  int
	notes []string
	// leftOut is why the row is not meant to become a user.
	leftOut string
	// plain is a password that is yet to be hashed.
	plain string
}

func (m *transfer) importFile(ctx context.Context, file *rowfile.File, o options, out *report) error {
	o.requiresFactors = m.Params().Policies != nil && m.Params().Policies.CanRequireMFA()
	r := &run{options: o, report: out, m: m, dates: rowfile.Dates{Order: o.dateOrder}, began: m.Now(), planned: map[[2]string]int64{}, widened: map[string]int{}}
	r.required = requirement{tenants: map[string]bool{}, markers: map[string]string{}}
	r.follow(file, "Checking")
	var err error
	if r.naming, err = newNaming(o.roles); err != nil {
		return err
	}
	if r.source, err = detect(file, o); err == nil {
		err = r.survey(ctx)
	}
	if r.clearBar(); err != nil {
		return fmt.Errorf("nothing was imported from %s: %s", out.file, sentence(err))
	}
	if err = r.prepare(ctx); err == nil {
		err = r.importUsers(ctx, file)
	}
	// A rule that has been stored holds even if the import stops.
	if r.summarisePolicies(); err != nil {
		return err
	}
	if err := r.summarise(ctx); err != nil {
		return err
	}
	if err := r.finish(o.dryRun, m.Params().Database); err != nil || !r.isNative() {
		return err
	}
	return r.native.checkWhole()
}

// prepare stores what users depend on.
func (r *run) prepare(ctx context.Context) error {
	if r.isNative() {
		// A record that is refused stops the import before it has stored anything.
		if err := r.importRecords(ctx, true); err != nil {
			return err
		}
		if err := r.restore(ctx, &r.native); err != nil {
			return err
		}
		if !r.dryRun {
			if err := r.importRecords(ctx, false); err != nil {
				return err
			}
		}
		return r.importClients(ctx)
	}
	if err := r.requireFactors(ctx); err != nil || r.source.realm == nil || r.skipClients {
		return err
	}
	return r.importRealmClients(ctx)
}

// importUsers is the second pass over the file.
func (r *run) importUsers(ctx context.Context, file *rowfile.File) error {
	r.follow(file, "Importing")
	r.surveyed = true
	err := r.entries(ctx, &native{}, func(e entry) error { return r.take(ctx, e) })
	if err == nil {
		err = r.flush(ctx)
	}
	if r.clearBar(); err != nil {
		return fmt.Errorf("stopped after %s; run the import again to go on: %w", program.Count(r.added, "user"), err)
	}
	return nil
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
			e, err = r.readForeign(ctx, row)
		}
		if err != nil || e.User == nil {
			return err
		}
		if e.Refusal == nil && e.leftOut == "" {
			e.Refusal = r.m.Params().Users.Clean(e.User)
		}
		return use(e)
	})
}

func (r *run) readForeign(ctx context.Context, row rowfile.Row) (entry, error) {
	r.serial++
	d := &draft{
		User: &portable.User{}, reading: r.columns.read(row), source: r.source, options: &r.options, dates: &r.dates,
		line: row.Line, serial: r.serial, now: r.began, mayLink: r.m.has("oauth"),
	}
	if d.unreadable != nil {
		return entry{User: &portable.User{Refusal: d.unreadable}, line: row.Line}, nil //nolint:nilerr // It refuses the row, and not the file.
	}
	d.primaryAddressID = gjson.Get(row.JSON, "primary_email_address_id").Str
	d.readFields()
	if read := dialects[r.source.format].read; read != nil {
		read(d, row)
	}
	if d.leftOut != "" {
		return entry{User: &portable.User{}, line: row.Line, leftOut: d.leftOut}, nil
	}
	if d.otherFactor != "" && d.Factor == nil && !d.lostFactor {
		d.loseFactor(d.otherFactor)
	}
	d.readHash()
	d.settleAddress(r.assumeVerified)
	if err := r.assignRoles(ctx, d); err != nil {
		return entry{}, err
	}
	if !r.surveyed {
		if r.doubts.note(d); !d.saysVerified && !d.unverified && !d.NoEmail {
			r.unjudged++
		}
	}
	e := entry{User: d.User, line: row.Line, notes: d.notes, plain: d.plain}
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

const noUsersInRealm = "no users; import each REALM-users-N.json beside it, or export with kc.sh export --users realm_file"

// survey is the first pass over the file.
func (r *run) survey(ctx context.Context) error {
	tenants, rows, unannounced := map[string]bool{}, 0, 0
	err := r.entries(ctx, &r.native, func(e entry) error {
		if rows++; e.TenantID != "" && len(tenants) < 2 {
			tenants[e.TenantID] = true
		}
		e.TenantID = cmp.Or(r.tenant, e.TenantID)
		r.twins.note(e.User)
		if r.source.realm != nil {
			r.required.note(e.User)
		} else if r.isNative() && unannounced == 0 && e.Refusal == nil && !r.native.announces(e.TenantID) {
			unannounced = e.line
		}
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
		return r.checkPolicies(unannounced)
	}
	switch realm := r.source.realm; {
	case rows > 0:
	case realm == nil || realm.name == "":
		return errors.New("it holds no users")
	default:
		r.remarks = append(r.remarks, "The realm holds "+noUsersInRealm)
		if len(realm.clients) > 0 && !r.skipClients {
			break
		} else if realm.federated > 0 {
			return errors.New("it holds only " + realm.describeFederated())
		}
		return errors.New("the realm holds " + noUsersInRealm)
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
	if err := r.nameRequiredRoles(ctx); err != nil {
		return err
	}
	return r.settleColumns()
}

func (r *run) settleColumns() error {
	if err := cmp.Or(r.columns.checkMapped(), r.dates.Settle()); err != nil {
		return err
	}
	for name := range r.naming.chosen {
		if !r.naming.used[name] {
			return fmt.Errorf("--role names %q, which no user in it has; write the name as the file does", name)
		}
	}
	if r.dump != nil {
		remarks, err := r.dump.checkOwners(r.dropUnusable)
		if err != nil {
			return err
		}
		r.remarks = append(r.remarks, remarks...)
	}
	// If no row could be read, the second pass says why.
	if r.serial > 0 && r.source.format != "firebase" && !r.columns.has(fieldEmail, fieldUsername, fieldAddresses, fieldVerifiedList, fieldUnverifiedList, fieldIdentities) && len(r.columns.unread) > 0 {
		return fmt.Errorf("no row has an email; name its key or path with --map 'KEY=email'. It has %.500s", strings.Join(slices.Sorted(maps.Keys(r.columns.unread)), ", "))
	}
	says := r.columns.has(fieldVerified, fieldVerifiedAt, fieldVerifiedList) || r.unjudged == 0
	r.assumeVerified = !says && r.verified
	if err := r.doubts.settle(r.assumeVerified); err != nil {
		return err
	}
	if !says && !r.verified && !r.unverified && r.m.Params().Auth.RequiresVerifiedEmail() {
		return errors.New("it does not say whether email addresses are verified, and only verified users can sign in; give --verified or --unverified")
	}
	r.introduce(says && r.serial > 0)
	return nil
}

package transfer

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/latchkey/latchkey/internal/portable"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/transfer/internal/rowfile"
)

// recordLine is a connection, a SCIM token or a SCIM group in an export.
type recordLine struct {
	portable.Record
	row rowfile.Row
}

// records returns nil for a type whose module this binary lacks.
func (m *transfer) records(kind string) *portable.Records {
	for _, part := range m.Params().Parts {
		if i := slices.IndexFunc(part.Records, func(r portable.Records) bool { return r.Type == kind }); i >= 0 {
			return &part.Records[i]
		}
	}
	return nil
}

// eachRecords calls work for each type that this binary has, in a transaction that reads.
func (m *transfer) eachRecords(ctx context.Context, tenantID string, work func(*database.Tx, *portable.Records) error) error {
	return m.Params().Database.Read(database.WithTimeout(ctx, time.Minute), tenantID, func(tx *database.Tx) (err error) {
		for _, kind := range portable.RecordTypes {
			if mover := m.records(kind); mover != nil && err == nil {
				err = work(tx, mover)
			}
		}
		return err
	})
}

func (m *transfer) hasRecords(ctx context.Context, tenantID string) (has bool, err error) {
	err = m.eachRecords(ctx, tenantID, func(tx *database.Tx, mover *portable.Records) error {
		some, err := mover.Any(tx)
		has = has || some
		return err
	})
	return has, err
}

func (m *transfer) exportRecords(ctx context.Context, l lines, tenantID string) error {
	return m.eachRecords(ctx, tenantID, func(tx *database.Tx, mover *portable.Records) error {
		return mover.Export(tx, func(line portable.Line) error {
			if l.version < companyVersion {
				return errors.New("a tenant got its first connection or SCIM token during the export; run it again")
			}
			l.written[line.Head()] = true
			return l.Encode(line)
		})
	})
}

// importRecords stops at the first record that it cannot import, since no user may be imported without the connection that protects them.
func (r *run) importRecords(ctx context.Context, dryRun bool) error {
	added, present := map[string]int{}, map[string]int{}
	for _, record := range r.native.records {
		if r.tenant != "" && record.TenantID != r.tenant {
			continue
		}
		switch err := r.importRecord(ctx, record, dryRun); {
		case errors.Is(err, portable.ErrPresent):
			present[record.Type]++
		case err != nil:
			return fmt.Errorf("the %s %.70q in line %d: %.1000s", record.Type, record.ID, record.row.Line, sentence(err))
		default:
			if added[record.Type]++; record.Type == portable.SCIMTokenType && dryRun == r.dryRun {
				r.say("The import adds the SCIM token %.128q to %s. If it was deleted after the export, delete it again", record.ID, record.TenantID)
			}
		}
	}
	for i, kind := range portable.RecordTypes {
		if added[kind]+present[kind] > 0 && dryRun == r.dryRun {
			r.say("%s: %d new, %d already there", []string{"Single sign-on connections", "SCIM tokens", "SCIM groups"}[i], added[kind], present[kind])
		}
	}
	return nil
}

func (r *run) importRecord(ctx context.Context, record recordLine, dryRun bool) error {
	mover, db := r.m.records(record.Type), r.m.Params().Database
	if mover == nil {
		module, _, _ := strings.Cut(record.Type, "_")
		return fmt.Errorf("it needs the module %s, which this binary lacks", module)
	}
	if !r.native.announces(record.TenantID) {
		return fmt.Errorf("its tenant_id %.70q is not one of the export's tenants", record.TenantID)
	}
	within := db.Write
	if dryRun {
		within = db.Read
	}
	return within(ctx, record.TenantID, func(tx *database.Tx) error {
		return mover.Import(tx, func(into any) error { return damageIn(record.row, into) }, dryRun)
	})
}

// checkNeeds refuses a user whose data names a record that the file does not have.
func (r *run) checkNeeds(u *portable.User) error {
	for _, need := range u.Needs() {
		if !r.native.recorded[need] {
			return fmt.Errorf("the user needs the %s %.70q, which the file lacks", need.Type, need.ID)
		}
	}
	return nil
}

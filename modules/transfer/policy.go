package transfer

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/portable"
	"github.com/latchkey/latchkey/modules/database"
)

func (m *transfer) policyOf(ctx context.Context, tenantID string) (policy portable.Policy, err error) {
	if p := m.Params(); p.Policies != nil {
		err = p.Database.Read(ctx, tenantID, func(tx *database.Tx) (err error) {
			policy, err = p.Policies.Export(tx)
			return err
		})
	}
	return policy, err
}

// versionFor returns the lowest version that can hold these tenants, so that older releases read all that they safely can.
func (m *transfer) versionFor(ctx context.Context, tenantIDs []string) (int, error) {
	version := firstVersion
	for _, id := range tenantIDs {
		if has, err := m.hasRecords(ctx, id); err != nil || has {
			return companyVersion, err
		}
		if policy, err := m.policyOf(ctx, id); err != nil {
			return 0, err
		} else if len(policy) > 0 {
			version = policyVersion
		}
	}
	return version, nil
}

var errLatePolicy = errors.New("a tenant got its first policy during the export; run it again")

// checkPolicies runs before anything is stored, since no user may be imported without the rules that
// protect them. unannounced is the first line whose user comes before their tenant's line, or 0.
func (r *run) checkPolicies(unannounced int) error {
	if unannounced > 0 && r.native.header.Version >= policyVersion {
		return fmt.Errorf("the user in line %d follows no line for their tenant, which may have held a policy", unannounced)
	}
	for _, t := range r.native.tenants {
		switch mover := r.m.Params().Policies; {
		case len(t.Policy) == 0, r.tenant != "" && r.tenant != t.ID:
		case ident.CheckTenantID(t.ID) != nil:
			return fmt.Errorf("the id of the tenant %.70q %w", t.ID, ident.CheckTenantID(t.ID))
		case mover == nil:
			return fmt.Errorf(`the tenant %.70q has a policy, which this binary cannot enforce; add policy.Module("policy")`, t.ID)
		default:
			if err := mover.Check(t.Policy); err != nil {
				return fmt.Errorf("the policy of the tenant %.70q: %.1000s", t.ID, sentence(err))
			}
		}
	}
	return nil
}

// alone is within for a change of policy, which may end any of the tenant's sessions.
func (r *run) alone(ctx context.Context, tenantID string, work func(*database.Tx) error) error {
	if r.dryRun {
		return r.within(ctx, tenantID, work)
	}
	return r.m.Params().Database.WriteAlone(database.WithTimeout(ctx, 5*time.Minute), tenantID, work)
}

// restorePolicy imports a tenant's policy, and returns the lines for the summary.
func (r *run) restorePolicy(tx *database.Tx, t tenantLine) (said []string, err error) {
	if len(t.Policy) == 0 {
		return nil, nil
	}
	p := r.m.Params()
	users, err := p.Users.Page(tx, "", 1)
	if err != nil {
		return nil, err
	}
	did, err := p.Policies.Import(tx, t.Policy, len(users) == 0, r.dryRun)
	if len(did.Taken) > 0 {
		text := fmt.Sprintf("The tenant %s %s these fields of the export's policy: %s", t.ID, r.gets(), strings.Join(did.Taken, ", "))
		if len(users) > 0 {
			text += ". They cover its existing users too"
		}
		said = append(said, text)
	}
	if len(did.Relaxed) > 0 {
		said = append(said, fmt.Sprintf(`These fields of the tenant %s may ask less than this server's settings, to which "policy reset" returns them: %s`, t.ID, strings.Join(did.Relaxed, ", ")))
	}
	if len(did.RequiredOf) > 0 {
		said = append(said, fmt.Sprintf("The tenant %s %s these in require_mfa, as the export has them. They cover its existing users too: %s", t.ID, r.gets(), strings.Join(did.RequiredOf, ", ")))
	}
	if len(did.Left) > 0 {
		said = append(said, fmt.Sprintf("The tenant %s keeps the policy that it has here, which an import never overwrites. The export differs in: %s", t.ID, strings.Join(did.Left, ", ")))
	}
	return said, err
}

func (r *run) gets() string {
	if r.dryRun {
		return "would get"
	}
	return "gets"
}

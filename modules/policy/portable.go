package policy

import (
	"errors"
	"maps"
	"slices"

	"github.com/latchkey/latchkey/internal/portable"
	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

// mover implements portable.Policies.
type mover struct{ m *module }

func newMover(m *module) portable.Policies { return mover{m} }

func (v mover) Export(tx *database.Tx) (portable.Policy, error) {
	own, err := findValues(tx)
	for _, field := range logoFields {
		if name := own[field]; name != "" && err == nil {
			var content []byte
			if content, err = findLogo(tx, name); errors.Is(err, kit.ErrNotFound) {
				return nil, errors.New("a logo was replaced during the export; run it again")
			}
			own[field] = dataURL(typeOfLogo(name), content)
		}
	}
	return portable.Policy(own), err
}

// read returns a file's policy as a tenant would store it.
func (v mover) read(tenantID string, from portable.Policy) (*policy, logos, error) {
	own, images := values(maps.Clone(from)), logos{}
	var problems kit.FieldErrors
	for _, field := range logoFields {
		if text := own[field]; text != "" {
			name, err := images.addEncoded(tenantID, text)
			own[field] = name
			problems.Check(field, err)
		}
	}
	p, others := v.m.with(own)
	problems = append(problems, others...)
	if own["require_mfa"] != "" {
		problems.Check("require_mfa", v.m.canSetUp())
	}
	if p.rules.SignInAlerts {
		problems.Check("sign_in_alerts", v.m.canMail())
	}
	return p, images, problems.Err()
}

func (v mover) Check(from portable.Policy) error {
	_, _, err := v.read(kit.DefaultTenant, from)
	return err
}

// Import does not require the roles in require_mfa to exist, since one may have been deleted after it was listed.
func (v mover) Import(tx *database.Tx, from portable.Policy, unused, dryRun bool) (did portable.ImportedPolicy, err error) {
	theirs, images, err := v.read(tx.TenantID(), from)
	if err != nil {
		return did, err
	}
	here, err := v.current(tx, dryRun)
	if err != nil {
		return did, err
	}
	own := values{}
	maps.Copy(own, here.own)
	for _, name := range slices.Sorted(maps.Keys(theirs.own)) {
		// The rules are chosen as a set, and so is the branding. If a tenant has set any field of either, it keeps that whole set.
		begun := slices.ContainsFunc(slices.Collect(maps.Keys(here.own)), func(set string) bool { return isLook(set) == isLook(name) })
		switch text := theirs.own[name]; {
		case !begun && v.weakensNothing(name, text):
			own[name], did.Taken = text, append(did.Taken, name)
		case !begun && unused:
			own[name], did.Taken, did.Relaxed = text, append(did.Taken, name), append(did.Relaxed, name)
		case text != here.all[name]:
			did.Left = append(did.Left, name)
		}
	}
	if i := slices.Index(did.Left, "require_mfa"); i >= 0 {
		if did.RequiredOf = addRequired(own, here, theirs.rules.RequireMFA); len(did.RequiredOf) > 0 {
			did.Left = slices.Delete(did.Left, i, i+1)
		}
	}
	if dryRun || len(did.Taken)+len(did.RequiredOf) == 0 {
		return did, nil
	}
	return did, v.store(tx, here, own, images)
}

// weakensNothing reports whether a value is certainly at least as strict as the settings.
func (v mover) weakensNothing(name, text string) bool {
	f, _ := fieldNamed(name)
	switch {
	case isLook(name), text == v.m.defaults[name]:
		return true
	case name == "trust_device_for": // It is the one field that asks less when it is on.
		return text == f.off
	}
	return v.m.defaults[name] == f.off
}

func (v mover) CanRequireMFA() bool { return v.m.canSetUp() == nil }

func (v mover) RequireMFA(tx *database.Tx, keys []string, dryRun bool) (added []string, err error) {
	here, err := v.current(tx, dryRun)
	if err != nil {
		return nil, err
	}
	own := values{}
	maps.Copy(own, here.own)
	if added = addRequired(own, here, keys); dryRun || len(added) == 0 {
		return added, nil
	}
	return added, v.store(tx, here, own, nil)
}

// addRequired writes into own the keys that a policy does not cover yet, and returns them.
// It keeps the roles that the settings name, which a tenant's own list would otherwise replace.
func addRequired(own values, here *policy, keys []string) []string {
	added := slices.DeleteFunc(slices.Clone(keys), func(key string) bool { return here.rules.NeedsMFA([]string{key}) })
	if slices.Contains(added, rules.Everybody) {
		added = []string{rules.Everybody}
	}
	if len(added) > 0 {
		own["require_mfa"] = joinList(slices.Concat(here.rules.RequireMFA, added))
	}
	return added
}

func (v mover) current(tx *database.Tx, dryRun bool) (*policy, error) {
	if !dryRun {
		if err := v.m.Params().RBAC.Lock(tx); err != nil {
			return nil, err
		}
	}
	return v.m.load(tx)
}

func (v mover) store(tx *database.Tx, before *policy, own values, images logos) error {
	after, problems := v.m.with(own)
	if err := problems.Err(); err != nil {
		return err
	}
	return v.m.save(tx, before, after, images)
}

package policy

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/events"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/rbac"
)

// change is an update. It leaves alone the fields that it does not name.
type change struct {
	set values
	// unset names the fields that are to follow the settings again.
	unset []string
	// agree, unless it is nil, can refuse the change after everything has been checked.
	agree func(outcome) error
	// readLook sets these.
	logos    logos
	problems kit.FieldErrors
}

// outcome is the result of a change.
type outcome struct {
	before, after *policy
	// warnings tell the caller how the change affects their own session, and where it does not do what they may expect.
	warnings []string
}

// Updated is the event policy.update.
type Updated struct {
	// Set has the new values of the fields that the tenant changed, as text. Unset names the fields that follow the settings again.
	Set   map[string]string `json:"set"`
	Unset []string          `json:"unset"`
}

// Topic implements events.Event.
func (Updated) Topic() events.Topic {
	return events.Topic{Name: "policy.update", ResourceType: "policy"}
}

// preview is update with nothing stored.
func (m *module) preview(ctx context.Context, tenantID string, c change) (o outcome, err error) {
	if c, err = m.readLook(ctx, tenantID, c); err != nil {
		return o, err
	}
	err = m.Params().Database.Read(ctx, tenantID, func(tx *database.Tx) error {
		o, err = m.work(tx, c)
		return err
	})
	return o, err
}

// update changes a tenant's policy. A signed-in caller must have authenticated recently.
func (m *module) update(ctx context.Context, tenantID string, c change) (o outcome, err error) {
	if c, err = m.readLook(ctx, tenantID, c); err != nil {
		return o, err
	}
	err = m.alone(ctx, tenantID, func(tx *database.Tx) error {
		if o, err = m.work(tx, c); err != nil {
			return err
		}
		if c.agree != nil {
			if err := c.agree(o); err != nil {
				return err
			}
		}
		return m.save(tx, o.before, o.after, c.logos)
	})
	return o, err
}

func (m *module) save(tx *database.Tx, before, after *policy, added logos) error {
	p, event := m.Params(), difference(before.own, after.own)
	if len(event.Set)+len(event.Unset) == 0 {
		return nil
	}
	if err := cmp.Or(saveValues(tx, after.own), saveLogos(tx, after.own, added), m.cache.Invalidate(tx, cacheKey), p.Rules.Mark(tx, len(after.own) > 0)); err != nil {
		return err
	}
	return cmp.Or(p.Events.Publish(tx, event), p.Sessions.Follow(tx, &before.rules, &after.rules))
}

// alone runs work while nobody else can write in the tenant, since it may touch every session. A signed-in caller must have authenticated recently.
func (m *module) alone(ctx context.Context, tenantID string, work func(*database.Tx) error) error {
	p := m.Params()
	if caller := kit.CallerFrom(ctx).Principal; caller != nil && !caller.Fresh(m.Now()) {
		return kit.ErrReauthRequired
	}
	return p.Database.WriteAlone(database.WithTimeout(ctx, 5*time.Minute), tenantID, func(tx *database.Tx) error {
		if _, err := p.Tenants.Get(tx.Context(), tenantID); err != nil {
			return err
		}
		if err := p.RBAC.Lock(tx); err != nil {
			return err
		}
		return work(tx)
	})
}

// work reads the stored fields itself, so that a policy which cannot be loaded can still be repaired.
func (m *module) work(tx *database.Tx, c change) (o outcome, err error) {
	stored, err := findValues(tx)
	if err != nil {
		return o, err
	}
	o.before, _ = m.with(stored)
	own := values{}
	maps.Copy(own, stored)
	maps.DeleteFunc(own, func(name, _ string) bool { return slices.Contains(c.unset, name) })
	maps.Copy(own, c.set)
	var problems kit.FieldErrors
	o.after, problems = m.with(own)
	problems = append(problems, c.problems...)
	if err := m.checkPossible(tx, c.set, &o.before.rules, &o.after.rules, &problems); err != nil || len(problems) > 0 {
		return o, cmp.Or(err, problems.Err())
	}
	o.warnings, err = m.warnings(tx, o.before, o.after)
	return o, err
}

// checkPossible refuses new rules that this tenant or this binary could not enforce.
func (m *module) checkPossible(tx *database.Tx, set values, before, after *rules.Rules, problems *kit.FieldErrors) error {
	if after.SignInAlerts && !before.SignInAlerts {
		problems.Check("sign_in_alerts", m.canMail())
	}
	if _, chosen := set["require_mfa"]; !chosen { // The settings may name a role that only some tenants have.
		return nil
	}
	for _, key := range after.RequireMFA {
		if slices.Contains(before.RequireMFA, key) || problems.Has("require_mfa") {
			continue
		}
		if problems.Check("require_mfa", m.canSetUp()); key == rules.Everybody {
			continue
		}
		// A misspelt key would protect nobody.
		if _, err := m.Params().RBAC.Role(tx.Context(), tx.TenantID(), key); errors.Is(err, rbac.ErrNotFound) {
			problems.AddReason("require_mfa", kit.ReasonUnknown, fmt.Sprintf("names %q, which is not a role", key))
		} else if err != nil {
			return err
		}
	}
	return nil
}

func (m *module) canMail() error {
	if m.Params().Mailer == nil {
		return kit.Because(kit.ReasonNotAllowed, errors.New("needs the mailer module, which this binary lacks"))
	}
	return nil
}

func (m *module) canSetUp() error {
	if !m.Params().Factors.Any() {
		return kit.Because(kit.ReasonNotAllowed, errors.New("needs the mfa module or working passkeys, and this server has neither"))
	}
	return nil
}

func difference(before, after values) Updated {
	event := Updated{Set: values{}, Unset: []string{}}
	for name, text := range after {
		if old, had := before[name]; !had || old != text {
			event.Set[name] = text
		}
	}
	for _, name := range slices.Sorted(maps.Keys(before)) {
		if _, has := after[name]; !has {
			event.Unset = append(event.Unset, name)
		}
	}
	return event
}

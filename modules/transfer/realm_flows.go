package transfer

import (
	"cmp"
	"slices"
	"strings"

	"github.com/tidwall/gjson"
)

// flows is how a realm's users sign in.
type flows struct {
	// steps holds each flow's steps by the flow's alias, without those that are disabled or optional.
	steps map[string][]flowStep
	// browser is the alias of the flow that pages start with.
	browser string
}

// flowStep is an authenticator, or an inner flow.
type flowStep struct {
	name, inner, requirement string
	config                   gjson.Result
}

func (s flowStep) isCondition() bool {
	return s.inner == "" && strings.HasPrefix(s.name, "conditional-")
}

var (
	// asideSteps are the ways to sign in that ask for no password in Keycloak.
	asideSteps = []string{"auth-cookie", "auth-spnego", "identity-provider-redirector", "organization"}
	// plainSteps ask for no more than Latchkey does.
	plainSteps  = append([]string{"auth-username-password-form", "auth-username-form", "auth-password-form"}, asideSteps...)
	factorSteps = []string{"auth-otp-form", "webauthn-authenticator", "auth-recovery-authn-code-form"}
)

const (
	passkeyStep = "webauthn-authenticator-passwordless" //nolint:gosec // It is the name of a step.
	conditional = "CONDITIONAL"
	alternative = "ALTERNATIVE"
)

func flowsOf(described gjson.Result) flows {
	configs := map[string]gjson.Result{}
	for _, config := range described.Get("authenticatorConfig").Array() {
		configs[config.Get("alias").Str] = config.Get("config")
	}
	f := flows{steps: map[string][]flowStep{}, browser: cmp.Or(described.Get("browserFlow").Str, "browser")}
	for _, flow := range described.Get("authenticationFlows").Array() {
		alias := flow.Get("alias").Str
		for _, step := range flow.Get("authenticationExecutions").Array() {
			if requirement := step.Get("requirement").Str; requirement != "DISABLED" && requirement != "OPTIONAL" {
				f.steps[alias] = append(f.steps[alias], flowStep{
					name: step.Get("authenticator").Str, inner: step.Get("flowAlias").Str, requirement: requirement, config: configs[step.Get("authenticatorConfig").Str],
				})
			}
		}
	}
	return f
}

// roleOf returns the role whose holders a conditional flow is for, or "" where it has any other condition.
func (f flows) roleOf(alias string) string {
	conditions := slices.DeleteFunc(slices.Clone(f.steps[alias]), func(s flowStep) bool { return !s.isCondition() })
	if len(conditions) != 1 || conditions[0].name != "conditional-user-role" || conditions[0].config.Get("negate").Bool() {
		return ""
	}
	return conditions[0].config.Get("condUserRole").Str
}

// demand says who cannot get through a flow without a second factor.
type demand struct {
	everybody bool
	roles     []string
	// password is true if the flow has a step that is not one of asideSteps.
	password bool
}

// and is the demand of two steps that must both be passed.
func (a demand) and(b demand) demand {
	return demand{everybody: a.everybody || b.everybody, roles: sorted(slices.Concat(a.roles, b.roles)), password: a.password || b.password}
}

// or is the demand of two steps of which the user chooses one.
func (a demand) or(b demand) demand {
	switch {
	case !b.password:
		return a
	case !a.password, a.everybody:
		return b
	case !b.everybody:
		a.roles = slices.DeleteFunc(slices.Clone(a.roles), func(role string) bool { return !slices.Contains(b.roles, role) })
	}
	return a
}

func sorted(names []string) []string { return slices.Compact(slices.Sorted(slices.Values(names))) }

// demandOf follows Keycloak, which ignores a flow's alternatives if it has a required
// step. known holds the flows that have been entered, since they may form a cycle.
func (f flows) demandOf(alias string, known map[string]demand) demand {
	if d, entered := known[alias]; entered {
		return d
	}
	known[alias] = demand{}
	var required, chosen demand
	hasRequired := false
	for _, step := range f.steps[alias] {
		// A passkey that verifies its user meets require_mfa.
		d := demand{everybody: slices.Contains(factorSteps, step.name), password: !slices.Contains(asideSteps, step.name) && step.name != passkeyStep}
		if step.inner != "" {
			d = f.demandOf(step.inner, known)
		}
		switch {
		case step.isCondition():
		case step.requirement == alternative:
			chosen = chosen.or(d)
		case step.requirement == conditional:
			narrowed := demand{password: d.password}
			if role := f.roleOf(step.inner); role != "" && d.everybody {
				narrowed.roles = []string{role}
			}
			// It counts as required only for those who meet its conditions, so the alternatives stay open to others.
			required = required.and(narrowed)
		default:
			required, hasRequired = required.and(d), true
		}
	}
	if known[alias] = required; !hasRequired {
		known[alias] = required.and(chosen)
	}
	return known[alias]
}

// lostSteps lists the steps of a flow that are not imported. It omits those that
// apply only to users who have set them up, and the second factors that kept covers.
func (f flows) lostSteps(alias string, kept demand, seen map[string]bool) (steps []string) {
	asksIfSetUp := func(step flowStep) bool { return step.name == "conditional-user-configured" }
	seen[alias] = true
	for _, step := range f.steps[alias] {
		switch {
		case step.inner == "":
			if !slices.Contains(plainSteps, step.name) && !step.isCondition() && (!kept.everybody || !slices.Contains(factorSteps, step.name)) {
				steps = append(steps, step.name)
			}
		case seen[step.inner], step.requirement == conditional && slices.ContainsFunc(f.steps[step.inner], asksIfSetUp):
		case step.requirement == conditional && slices.Contains(kept.roles, f.roleOf(step.inner)):
			steps = append(steps, f.lostSteps(step.inner, demand{everybody: true}, seen)...)
		default:
			steps = append(steps, f.lostSteps(step.inner, kept, seen)...)
		}
	}
	return steps
}

package transfer

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"github.com/latchkey/latchkey/internal/program"
)

// remarkOn tells of what holds for a whole realm, and will not hold here.
func (s *source) remarkOn(described gjson.Result) {
	if s.realm.disabled {
		s.remarks = append(s.remarks, "The realm is disabled, so its users come as inactive")
	}
	if flow := described.Get("browserFlow").Str; flow != "" && flow != "browser" {
		s.remarks = append(s.remarks, fmt.Sprintf("The realm's own sign-in flow, %.70q, does not come along, and nor does anything that it requires of users", flow))
	}
	if steps := requiredSteps(described.Get("authenticationFlows").Array(), cmp.Or(described.Get("browserFlow").Str, "browser"), map[string]bool{}); len(steps) > 0 {
		s.remarks = append(s.remarks, fmt.Sprintf("The realm's sign-in flow has steps that do not come along, so a user with no second factor will need only a password: %.300s", strings.Join(steps, ", ")))
	}
	if s.realm.passwordLife > 0 {
		s.remarks = append(s.remarks, "The realm's passwords expire. One that has expired must be changed at the next sign-in, and the others will not expire")
	}
	if s.realm.federated > 0 {
		s.remarks = append(s.remarks, "Left out "+s.realm.describeFederated())
	}
	if aliases := textsOf(described.Get("identityProviders.#.alias")); len(aliases) > 0 {
		s.remarks = append(s.remarks, fmt.Sprintf("Identity providers do not come along; add them to the settings under the same names: %.500s", strings.Join(aliases, ", ")))
	}
	if described.Get(`components.org\.keycloak\.storage\.UserStorageProvider.0`).Exists() {
		s.remarks = append(s.remarks, "The realm keeps users in LDAP or another store, whose passwords and accounts' states are not in the export")
	}
}

func (r *realm) describeFederated() string {
	return program.Count(r.federated, "federated user") + ", whose names and addresses are in LDAP or another store; export them from there"
}

var expiryPolicy = regexp.MustCompile(`forceExpiredPasswordChange\(\s*(\d{1,5})\s*\)`)

func passwordLifeOf(described gjson.Result) time.Duration {
	match := expiryPolicy.FindStringSubmatch(described.Get("passwordPolicy").Str)
	if match == nil {
		return 0
	}
	days, _ := strconv.Atoi(match[1])
	return time.Duration(days) * 24 * time.Hour
}

// plainSteps ask for no more than Latchkey does.
var plainSteps = []string{
	"auth-cookie", "auth-spnego", "identity-provider-redirector", "organization", "auth-username-password-form", "auth-username-form", "auth-password-form",
}

// requiredSteps lists a flow's other steps, apart from those that hold only for users who have set them up.
func requiredSteps(flows []gjson.Result, alias string, seen map[string]bool) (steps []string) {
	stepsOf := func(alias string) []gjson.Result {
		at := slices.IndexFunc(flows, func(flow gjson.Result) bool { return flow.Get("alias").Str == alias })
		if at < 0 {
			return nil
		}
		return slices.DeleteFunc(flows[at].Get("authenticationExecutions").Array(), func(step gjson.Result) bool {
			return step.Get("requirement").Str == "DISABLED" || step.Get("requirement").Str == "OPTIONAL"
		})
	}
	asksIfSetUp := func(step gjson.Result) bool { return step.Get("authenticator").Str == "conditional-user-configured" }
	seen[alias] = true
	for _, step := range stepsOf(alias) {
		switch name, inner := step.Get("authenticator").Str, step.Get("flowAlias").Str; {
		case inner == "":
			if !slices.Contains(plainSteps, name) && !strings.HasPrefix(name, "conditional-") {
				steps = append(steps, name)
			}
		case seen[inner], step.Get("requirement").Str == "CONDITIONAL" && slices.ContainsFunc(stepsOf(inner), asksIfSetUp):
		default:
			steps = append(steps, requiredSteps(flows, inner, seen)...)
		}
	}
	return steps
}

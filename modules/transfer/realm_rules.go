package transfer

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"github.com/latchkey/latchkey/internal/program"
)

// remarkOn reports the realm-wide settings that will not apply in Latchkey.
func (s *source) remarkOn(described gjson.Result, requiresFactors bool) {
	if s.realm.disabled {
		s.remarks = append(s.remarks, "The realm is disabled, so its users come as inactive")
	}
	s.readFlows(flowsOf(described), requiresFactors)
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

func (s *source) readFlows(f flows, requiresFactors bool) {
	if requiresFactors {
		s.realm.demand = f.demandOf(f.browser, map[string]demand{})
	}
	kept := s.realm.demand
	lost, effect := "and nor does anything that it requires of users", ", so a user with no second factor will need only a password"
	if kept.everybody || len(kept.roles) > 0 {
		lost = "apart from the second factor that it requires"
	}
	if kept.everybody {
		effect = ""
	}
	if f.browser != "browser" {
		s.remarks = append(s.remarks, fmt.Sprintf("The realm's own sign-in flow, %.70q, does not come along, %s", f.browser, lost))
	}
	if steps := f.lostSteps(f.browser, kept, map[string]bool{}); len(steps) > 0 {
		s.remarks = append(s.remarks, fmt.Sprintf("The realm's sign-in flow has steps that do not come along%s: %.300s", effect, strings.Join(steps, ", ")))
	}
}

func (r *realm) describeFederated() string {
	return program.Count(r.federated, "federated user") + ", whose names and email addresses are in LDAP or another store; export them from there"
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

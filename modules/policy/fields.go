package policy

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/lazy"
	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/internal/span"
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/kit"
)

// field is one field of a policy.
type field struct {
	name string
	// off is the value that turns the field's rule off.
	off string
	// parse reads a value into the rules. Its error completes a sentence that starts with the field's name.
	parse func(text string, into *rules.Rules) error
}

var fields = append([]field{
	{"registration", string(rules.Open), parseRegistration},
	{"allowed_domains", "", listField(parseDomain, func(r *rules.Rules) *[]string { return &r.AllowedDomains })},
	{"required_fields", "", listField(parseProfileField, func(r *rules.Rules) *[]string { return &r.RequiredFields })},
	{"require_mfa", "", listField(parseRole, func(r *rules.Rules) *[]string { return &r.RequireMFA })},
	{"trust_device_for", "0s", durationField(400*day, func(r *rules.Rules) *time.Duration { return &r.TrustDeviceFor })}, // Browsers keep no cookie for longer.
	{"session_max_age", "0s", durationField(3650*day, func(r *rules.Rules) *time.Duration { return &r.SessionMaxAge })},
	{"session_idle", "0s", durationField(3650*day, func(r *rules.Rules) *time.Duration { return &r.SessionIdle })},
	{"max_sessions", "0", parseMaxSessions},
	{"sign_in_alerts", "false", parseAlerts},
}, lookFields...)

var errNoField = kit.Because(kit.ReasonUnknown, errors.New("is not a field of the policy"))

func fieldNamed(name string) (field, bool) {
	if i := slices.IndexFunc(fields, func(f field) bool { return f.name == name }); i >= 0 {
		return fields[i], true
	}
	return field{}, false
}

func parseRegistration(text string, into *rules.Rules) error {
	if into.Registration = rules.Registration(text); !slices.Contains([]rules.Registration{rules.Open, rules.Invite, rules.Closed}, into.Registration) {
		return errors.New("must be one of open, invite, closed")
	}
	return nil
}

const maxListed = 200

func joinList(items []string) string { return strings.Join(items, ",") }

func listField(item func(string) (string, error), place func(*rules.Rules) *[]string) func(string, *rules.Rules) error {
	return func(text string, into *rules.Rules) error {
		words, list := web.Words(text), []string{}
		if len(words) > maxListed {
			return kit.Because(kit.ReasonTooLong, fmt.Errorf("must have at most %d entries", maxListed))
		}
		for _, word := range words {
			clean, err := item(word)
			if err != nil {
				return fmt.Errorf("cannot hold %.100q: %w", word, err)
			}
			if !slices.Contains(list, clean) {
				list = append(list, clean)
			}
		}
		*place(into) = list
		return nil
	}
}

func parseDomain(text string) (string, error) {
	name, below := strings.CutPrefix(strings.TrimPrefix(text, "@"), "*.")
	domain := ident.MailDomain("a@" + name)
	if domain == "" {
		return "", errors.New("each entry must be a domain such as example.com, or *.example.com for those below it")
	}
	if below {
		domain = "*." + domain
	}
	return domain, nil
}

var (
	profileField = lazy.Regexp(`^(username|display_name|first_name|last_name|avatar_url|metadata\.[A-Za-z][\w-]{0,63})$`)
	roleKey      = lazy.Regexp(`^(\*|[a-z0-9_-]{1,64})$`)
)

func parseProfileField(text string) (string, error) {
	if !profileField().MatchString(text) {
		return "", errors.New("each entry must be username, display_name, first_name, last_name, avatar_url or metadata.KEY; email and password are always required")
	}
	return text, nil
}

func parseRole(text string) (string, error) {
	if !roleKey().MatchString(text) {
		return "", errors.New("each entry must be a role's key, or * for everybody")
	}
	return text, nil
}

const day = 24 * time.Hour

func durationField(most time.Duration, place func(*rules.Rules) *time.Duration) func(string, *rules.Rules) error {
	return func(text string, into *rules.Rules) error {
		d, err := span.Parse(text)
		if err != nil || d != 0 && d < time.Second || d > most {
			return fmt.Errorf("must be a duration with a unit, such as 30m, 12h or 7d, from 1s to %dd, or 0 for none", most/day)
		}
		*place(into) = d
		return nil
	}
}

// showDuration leaves out the units that are zero at the end.
func showDuration(d time.Duration) string {
	text := d.String()
	for _, zero := range []string{"m0s", "h0m"} {
		if strings.HasSuffix(text, zero) {
			text = text[:len(text)-2]
		}
	}
	return text
}

func parseMaxSessions(text string, into *rules.Rules) (err error) {
	if into.MaxSessions, err = strconv.Atoi(text); err != nil || into.MaxSessions < 0 || into.MaxSessions > 10_000 {
		return errors.New("must be a whole number up to 10000, or 0 for no limit")
	}
	return nil
}

func parseAlerts(text string, into *rules.Rules) error {
	if into.SignInAlerts = text == "true"; !into.SignInAlerts && text != "false" {
		return errors.New("must be true or false")
	}
	return nil
}

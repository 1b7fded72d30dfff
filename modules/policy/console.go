package policy

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/pagekit"
)

const policyPath = "/admin/policy"

// The form's special values, needed because an empty field means "follow the settings". Neither can be a role's key.
const (
	noEntries   = "-"
	chosenRoles = "+"
)

// formFields are the fields of the policy form.
var formFields = strings.Fields("registration allowed_domains required_fields require_mfa trust_device_for session_max_age session_idle max_sessions sign_in_alerts")

func (m *module) console() pagekit.Set {
	update := http_server.Permission(updatePermission)
	return pagekit.Set{
		Pages: []pagekit.Page{
			{Path: policyPath, Yields: true, Access: http_server.Permission(readPermission), Menu: "Policy", Order: -450, Show: web.Showing("policy.html", "Policy", m.loadForm)},
		},
		Actions: []pagekit.Action{
			{Path: policyPath, Yields: true, Access: update, From: policyPath, Done: "The policy has been saved.", Do: web.Handler(m.saveForm)},
			{
				Path: policyPath + "/end-sessions", Yields: true, Access: update, From: policyPath, Done: "All other users have been signed out.",
				Ask: pagekit.Question{Title: "Sign out all users?", Text: "Every session and application grant in this tenant ends, except this one.", Button: "Sign out all users"},
				Do: func(v pagekit.Visit) (pagekit.Response, error) {
					_, err := m.endSessions(v.Context(), v.TenantID())
					return v.Done(err)
				},
			},
		},
	}
}

type formPage struct {
	// Own has the value that the form shows in each field, and Defaults has the value that applies if the field is empty.
	Own, Defaults values
	Roles         []roleChoice
	Digest        string
	// ClosedEverywhere is true if the settings close registration, whatever the tenant's field says.
	ClosedEverywhere bool
}

type roleChoice struct {
	Key, Name string
	Chosen    bool
}

// digestOf keeps a form from undoing what has changed since it was opened.
func digestOf(own values) string {
	shown := maps.Clone(own)
	maps.DeleteFunc(shown, func(name, _ string) bool { return !slices.Contains(formFields, name) })
	return fmt.Sprintf("%.12x", sha256.Sum256(fmt.Appendf(nil, "%q", shown)))
}

func (m *module) loadForm(v *web.Visit) (formPage, error) {
	p, err := m.of(v.Context(), v.Tenant)
	if err != nil {
		return formPage{}, err
	}
	page := formPage{Own: values{}, Defaults: values{}, Digest: digestOf(p.own), ClosedEverywhere: m.Params().Rules.ClosedEverywhere}
	for _, f := range fields {
		if page.Defaults[f.name] = strings.ReplaceAll(m.defaults[f.name], ",", ", "); slices.Contains([]string{"", "0", "0s"}, m.defaults[f.name]) {
			page.Defaults[f.name] = "none"
		}
		if text, own := p.own[f.name]; own {
			page.Own[f.name] = cmp.Or(strings.ReplaceAll(text, ",", ", "), noEntries)
		} else {
			page.Own[f.name] = ""
		}
	}
	var chosen []string
	if _, own := p.own["require_mfa"]; own && slices.Contains(p.rules.RequireMFA, rules.Everybody) {
		page.Own["require_mfa"] = rules.Everybody
	} else if own && len(p.rules.RequireMFA) > 0 {
		page.Own["require_mfa"], chosen = chosenRoles, p.rules.RequireMFA
	}
	roles, err := m.Params().RBAC.Roles(v.Context(), v.Tenant)
	for _, role := range roles {
		page.Roles = append(page.Roles, roleChoice{role.Key, role.Name, slices.Contains(chosen, role.Key)})
	}
	return page, err
}

func changeOf(v *web.Visit) (change, error) {
	c := change{set: values{}}
	for _, name := range formFields {
		text := strings.TrimSpace(v.Get(name))
		if roles := v.All("mfa_roles"); name == "require_mfa" && (text == chosenRoles) != (len(roles) > 0) && text != rules.Everybody {
			return c, kit.Invalid(name, `must be "Selected roles" if, and only if, some roles are selected`)
		} else if name == "require_mfa" && text == chosenRoles {
			text = joinList(roles)
		}
		switch f, _ := fieldNamed(name); text {
		case "":
			c.unset = append(c.unset, name)
		case noEntries:
			c.set[name] = f.off
		default:
			c.set[name] = joinList(web.Words(text))
		}
	}
	return c, nil
}

var (
	errStale   = kit.ErrValidation.WithMessage("The policy has changed since you opened it, so nothing was saved; open it again from the menu")
	errUnasked = errors.New("the administrator has not seen the warnings")
)

func (m *module) saveForm(v *web.Visit) (web.Response, error) {
	c, err := changeOf(v)
	if err != nil {
		return web.Response{}, err
	}
	c.agree = func(o outcome) error {
		switch {
		case v.Get("seen") != digestOf(o.before.own):
			return errStale
		case len(o.warnings) > 0 && !v.Confirmed():
			return errUnasked
		}
		return nil
	}
	o, err := m.update(v.Context(), v.Tenant, c)
	if errors.Is(err, errUnasked) {
		text := strings.Join(o.warnings, " ") + " The server's operator can undo any rule with the command: policy lift FIELD --tenant " + v.Tenant
		return v.Ask(pagekit.Question{Title: "Save this policy?", Text: text, Button: "Save anyway"}, "")
	}
	return v.Done(err)
}

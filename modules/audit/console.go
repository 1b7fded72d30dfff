package audit

import (
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/latchkey/latchkey/internal/eventnames"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/pagekit"
)

const (
	auditPath     = "/admin/audit"
	auditPageSize = 50
)

func (m *Audit) pages() pagekit.Set {
	const read = "audit.read"
	return pagekit.Set{
		Files: files,
		Pages: []pagekit.Page{{Path: auditPath, Access: http_server.Permission(read), Menu: "Audit log", Order: -300, Show: web.Showing("audit.html", "Audit log", m.loadPage)}},
		Cards: []pagekit.Card{
			{Slot: web.Overview, Permission: read, Template: "audit-activity.html", Load: m.loadActivity},
			{Slot: web.UserHeading, Permission: read, Template: "audit-history"},
		},
		Figures: []pagekit.Figure{m.figure("Sign-ins", signedIn, -400), m.figure("Failed sign-ins", failedSignIn, -300)},
	}
}

type auditRow struct {
	Entry
	// Action and Type are the human-readable names.
	Action, Type                  string
	Actor, Impersonator, Resource web.Party
}

func (m *Audit) auditRows(v *web.Visit, q Query) ([]auditRow, error) {
	entries, err := m.List(v.Context(), v.Tenant, q)
	rows := make([]auditRow, len(entries))
	for i, e := range entries {
		rows[i] = auditRow{
			Entry: e, Action: eventnames.Action(e.ActionType), Type: eventnames.Resource(e.ResourceType),
			Actor: v.Actor(e.ActorID), Impersonator: v.Actor(e.ImpersonatorID), Resource: v.Resource(e.ResourceType, e.ResourceID),
		}
	}
	return rows, err
}

// auditQuery reads the console's filters, which use whole days, and accept a user's email address or username instead of an id.
func (m *Audit) auditQuery(v pagekit.Visit) (Query, error) {
	text := func(name string) string { return strings.TrimSpace(v.Get(name)) }
	idOf := func(name string) string {
		if text(name) != "" && v.User().Can("user.read") && (name == "actor_id" || ident.IsEmail(text(name))) {
			if u, err := m.Params().Users.Find(v.Context(), v.TenantID(), text(name)); err == nil {
				return u.ID
			}
		}
		return text(name)
	}
	var problems kit.FieldErrors
	day := func(name string, after time.Duration) time.Time {
		t, err := time.Parse(time.DateOnly, text(name))
		if err == nil {
			return t.Add(after)
		}
		if text(name) != "" {
			problems.Add(name, "must be a date such as 2026-12-31")
		}
		return time.Time{}
	}
	offset, _ := strconv.Atoi(text("offset")) // Anything else is the first page.
	q := Query{
		ActorID: idOf("actor_id"), ResourceID: idOf("resource_id"), ActionType: text("action_type"), ResourceType: text("resource_type"),
		From: day("from", 0), To: day("to", 24*time.Hour-time.Microsecond), Limit: auditPageSize + 1, Offset: min(max(offset, 0), math.MaxInt32),
	}
	return q, problems.Err()
}

type auditPage struct {
	Rows               []auditRow
	Actions, Types     choices
	Newer, Older       int
	HasNewer, HasOlder bool
}

func (m *Audit) loadPage(v *web.Visit) (page auditPage, err error) {
	if page.Actions, page.Types, err = m.loadChoices(v); err != nil {
		return page, err
	}
	q, err := m.auditQuery(v)
	if err != nil {
		return page, v.Refuse(err)
	}
	page.Rows, err = m.auditRows(v, q)
	page.Newer, page.Older, page.HasNewer, page.HasOlder = max(q.Offset-auditPageSize, 0), q.Offset+auditPageSize, q.Offset > 0, len(page.Rows) > auditPageSize
	page.Rows = page.Rows[:min(len(page.Rows), auditPageSize)]
	return page, err
}

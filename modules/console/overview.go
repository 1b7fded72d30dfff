package console

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/audit"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/jobs"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/user"
)

const chartDays = 14

type figure struct {
	Label, URL string
	Value      int64
}

type overview struct {
	Tenant  string
	Figures []figure
	Chart   *chart
	Recent  []auditRow
}

func (m *console) showOverview(v *web.Visit) (web.Response, error) {
	if !m.administers(v.Principal) {
		return web.Response{}, kit.ErrForbidden.WithMessage("Your account has no permission that the console uses; ask an administrator")
	}
	// Counting a large tenant's rows takes longer than most reads.
	ctx, p := database.WithTimeout(v.Context(), 30*time.Second), m.Params()
	t, err := p.Tenants.Get(ctx, v.Tenant)
	page := overview{Tenant: t.Name}
	if err == nil && v.Principal.Can("user.list") {
		var info kit.PageInfo
		_, info, err = p.Users.List(ctx, v.Tenant, user.Query{Page: kit.Page{Size: 1}})
		page.Figures = append(page.Figures, figure{"Users", v.URL(usersPath), info.Total})
	}
	if err == nil && p.Audit != nil && v.Principal.Can("audit.read") {
		err = m.addActivity(ctx, v, &page)
	}
	for _, log := range m.logs() {
		if err == nil && v.Principal.Can(log.Name+".read") {
			var info kit.PageInfo
			_, info, err = p.Jobs.List(ctx, v.Tenant, log.Name, jobs.Query{Page: kit.Page{Size: 1}, Status: jobs.Failed})
			page.Figures = append(page.Figures, figure{"Failed " + strings.ToLower(log.Title), v.URL(log.Path, "status", string(jobs.Failed)), info.Total})
		}
	}
	if err != nil {
		return web.Response{}, err
	}
	return v.Render("overview.html", "Overview", page)
}

func (m *console) addActivity(ctx context.Context, v *web.Visit, page *overview) (err error) {
	first := m.Now().Truncate(24*time.Hour).AddDate(0, 0, 1-chartDays)
	var counts [2][chartDays]int64
	for i, series := range []struct{ label, event string }{{"Sign-ins", "user.logged_in"}, {"Failed sign-ins", "user.login_failed"}} {
		total := figure{Label: series.label, URL: v.URL(auditPath, "action_type", series.event)}
		for day := range chartDays {
			from := first.AddDate(0, 0, day)
			q := audit.Query{ActionType: series.event, From: from, To: from.AddDate(0, 0, 1).Add(-time.Microsecond)}
			if counts[i][day], err = m.Params().Audit.Count(ctx, v.Tenant, q); err != nil {
				return err
			}
			total.Value += counts[i][day]
		}
		page.Figures = append(page.Figures, total)
	}
	page.Chart = newChart(first, counts[0][:], counts[1][:])
	page.Recent, err = m.auditRows(v, audit.Query{Limit: 6})
	return err
}

// chart is bars whose measures are percentages of the picture, so that it fits any width with no script.
type chart struct {
	Days []chartDay
	Grid []gridLine
}

type chartDay struct {
	Label             string
	Labelled          bool
	Middle            float64
	SignIns, Failures bar
}

type bar struct {
	Count               int64
	X, Y, Width, Height float64
}

type gridLine struct {
	Count int64
	Y     float64
}

func newChart(first time.Time, signIns, failures []int64) *chart {
	const left, top, floor = 5.0, 8.0, 90.0
	// The scale ends at a round number that halves to a whole one.
	most, scale := max(slices.Max(signIns), slices.Max(failures)), int64(0)
	for power := int64(1); scale == 0; power *= 10 {
		steps := []int64{2, 4, 6, 10}
		if i := slices.IndexFunc(steps, func(step int64) bool { return step*power >= most }); i >= 0 {
			scale = steps[i] * power
		}
	}
	height := func(count int64) float64 { return (floor - top) * float64(count) / float64(scale) }
	c, slot := &chart{}, (100-left)/float64(len(signIns))
	for _, count := range []int64{0, scale / 2, scale} {
		c.Grid = append(c.Grid, gridLine{count, floor - height(count)})
	}
	for i := range signIns {
		middle, width := left+(float64(i)+0.5)*slot, 0.34*slot
		barAt := func(x float64, count int64) bar { return bar{count, x, floor - height(count), width, height(count)} }
		c.Days = append(c.Days, chartDay{
			Label: first.AddDate(0, 0, i).Format("2 Jan"), Labelled: (len(signIns)-1-i)%3 == 0, Middle: middle,
			SignIns: barAt(middle-1.05*width, signIns[i]), Failures: barAt(middle+0.05*width, failures[i]),
		})
	}
	return c
}

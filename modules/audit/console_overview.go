package audit

import (
	"slices"
	"time"

	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/modules/pagekit"
)

const (
	chartDays              = 14
	signedIn, failedSignIn = "user.logged_in", "user.login_failed"
)

func (m *Audit) firstChartDay() time.Time {
	return m.Now().Truncate(24*time.Hour).AddDate(0, 0, 1-chartDays)
}

func (m *Audit) countDays(v pagekit.Visit, event string, from time.Time, days int) (int64, error) {
	return m.Count(v.Context(), v.TenantID(), Query{ActionType: event, From: from, To: from.AddDate(0, 0, days).Add(-time.Microsecond)})
}

func (m *Audit) figure(label, event string, order int) pagekit.Figure {
	return pagekit.Figure{Label: label, Link: auditPath + "?action_type=" + event, Order: order, Count: func(v pagekit.Visit) (int64, error) {
		return m.countDays(v, event, m.firstChartDay(), chartDays)
	}}
}

func (m *Audit) loadActivity(v pagekit.Visit, _ string) (_ any, err error) {
	first := m.firstChartDay()
	var counts [2][chartDays]int64
	for i, event := range []string{signedIn, failedSignIn} {
		for day := range chartDays {
			if counts[i][day], err = m.countDays(v, event, first.AddDate(0, 0, day), 1); err != nil {
				return nil, err
			}
		}
	}
	recent, err := m.auditRows(web.Of(v), Query{Limit: 6})
	return struct {
		Chart  *chart
		Recent []auditRow
	}{newChart(first, counts[0][:], counts[1][:]), recent}, err
}

// chart is a bar chart whose dimensions are percentages of the image, so that it fits any width without a script.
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

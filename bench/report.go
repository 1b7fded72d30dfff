package main

import (
	"fmt"
	"io"
	"math"
)

type report struct{ out io.Writer }

func (r report) line(format string, args ...any) { _, _ = fmt.Fprintf(r.out, format+"\n", args...) }

const columns = "%-38s %9s %8s %8s %8s %9s  %s"

func (r report) heading(title string) {
	r.line("\n"+columns, title, "per sec", "p50 ms", "p95 ms", "p99 ms", "peak MiB", "")
}

// row prints a load beside the peak memory of the process that served it, which may be nil.
func (r report) row(l *load, served *process, remark string) {
	ms := func(p int) string { return fmt.Sprintf("%.2f", l.percentile(p).Seconds()*1000) }
	peak := ""
	if served != nil {
		peak = fmt.Sprintf("%.0f", served.memory(peakMemory))
	}
	r.line(columns, "  "+l.name, fmt.Sprintf("%.0f", l.perSecond()), ms(50), ms(95), ms(99), peak, remark)
}

func atLeast(what string, value, target float64) string {
	return verdict(what, value, "at least", target, value >= target)
}

func atMost(what string, value, target float64) string {
	return verdict(what, value, "at most", target, value <= target)
}

func verdict(what string, value float64, bound string, target float64, met bool) string {
	outcome := "met"
	if math.IsNaN(value) {
		outcome = "not measured on this system"
	} else if !met {
		outcome = "MISSED"
	}
	return fmt.Sprintf("%.2f %s (%s %g: %s)", value, what, bound, target, outcome)
}

func ofBaseline(l, baseline *load, target float64) string {
	return atLeast("of the baseline", l.perSecond()/baseline.perSecond(), target)
}

// lokstra sets a p95 beside the limit in the checklist of Lokstra's multi-tenant auth template.
func lokstra(l *load, limit float64) string {
	return "Lokstra: " + atMost("ms p95", l.percentile(95).Seconds()*1000, limit)
}

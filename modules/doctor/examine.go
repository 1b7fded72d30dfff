package doctor

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/program"
	"github.com/latchkey/latchkey/modules/kit"
)

const (
	settingsCheck kit.Check = "settings"

	// patience is how long a module's checks may take. Checks that are still running after a further grace are abandoned.
	patience, grace = 15 * time.Second, 2 * time.Second
)

// report is what the command prints as JSON, and what the console shows.
type report struct {
	OK       bool          `json:"ok"`
	Failures int           `json:"failures"`
	Warnings int           `json:"warnings"`
	Checks   []kit.Finding `json:"checks"`
}

func reportOf(findings []kit.Finding) report {
	r := report{Checks: findings}
	for i := range findings {
		f := &findings[i]
		// They may quote another server, which must not get to control the terminal.
		f.Message, f.Remedy = ident.OneLine(f.Message), ident.OneLine(f.Remedy)
		switch f.Verdict {
		case kit.CheckPassed, kit.CheckSkipped:
		case kit.CheckWarned:
			r.Warnings++
		default:
			f.Verdict = kit.CheckFailed
			r.Failures++
		}
	}
	r.OK = r.Failures == 0
	return r
}

// Summary counts what is wrong.
func (r report) Summary() string {
	if r.Failures+r.Warnings == 0 {
		return "No problems found"
	}
	return program.Count(r.Failures, "failure") + " and " + program.Count(r.Warnings, "warning")
}

func (m *doctor) examine(ctx context.Context) report {
	modules := m.Params().Diagnosers()
	found := make([][]kit.Finding, len(modules))
	var checks sync.WaitGroup
	for i, module := range modules {
		checks.Go(func() { found[i] = diagnose(ctx, module) })
	}
	checks.Wait()
	return reportOf(append(m.checkSettings(), slices.Concat(found...)...))
}

// diagnose keeps a check that hangs or panics from taking the others, or the server, with it.
func diagnose(ctx context.Context, module kit.Diagnoser) []kit.Finding {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	name, _, _ := strings.Cut(strings.TrimPrefix(fmt.Sprintf("%T", module), "*"), ".")
	done := make(chan []kit.Finding, 1)
	go func() {
		defer func() {
			if cause := recover(); cause != nil {
				done <- []kit.Finding{kit.Check(name).Fail("The module's checks panicked: %v", cause)}
			}
		}()
		done <- module.Diagnose(ctx)
	}()
	select {
	case findings := <-done:
		return findings
	case <-ctx.Done():
	}
	select {
	case findings := <-done:
		return findings
	case <-time.After(grace):
		return []kit.Finding{kit.Check(name).Fail("The module's checks did not finish in time")}
	}
}

func (m *doctor) checkSettings() []kit.Finding {
	settings := m.Params().Config
	findings := []kit.Finding{settingsCheck.Pass("The settings are valid; no file was read")}
	if file := settings.File(); file != "" {
		findings[0] = settingsCheck.Pass("The settings are valid; %s was read", file)
	}
	for _, warning := range settings.Warnings() {
		findings = append(findings, settingsCheck.Warn("%s", warning))
	}
	return findings
}

// refusedSettings is the report for an application that cannot be built. Its error has a mistake on each line.
func refusedSettings(err error) report {
	var findings []kit.Finding
	for mistake := range strings.Lines(err.Error()) {
		findings = append(findings, settingsCheck.Fail("%s", mistake))
	}
	return reportOf(append(findings, kit.Check("others").Skip("Nothing else is checked until the settings are valid")))
}

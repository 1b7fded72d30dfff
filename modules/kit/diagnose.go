package kit

import (
	"context"
	"fmt"
)

// Diagnoser is a module that adds its own checks to the doctor command and the console.
type Diagnoser interface {
	// Diagnose tests the real services that the module depends on, and must not change anything in them. The command calls it
	// without OnStart, so it has to open its own connections. The console calls it on a running server. It runs concurrently
	// with other modules' checks, and must return when ctx ends.
	Diagnose(ctx context.Context) []Finding
}

// Verdict is the outcome of a check.
type Verdict string

// The verdicts. Only CheckFailed gives the doctor command a non-zero exit status.
const (
	CheckPassed  Verdict = "ok"
	CheckWarned  Verdict = "warning"
	CheckFailed  Verdict = "failed"
	CheckSkipped Verdict = "skipped"
)

// Finding is the result of one check. Administrators read it, so it must not contain secrets.
type Finding struct {
	Check   Check   `json:"check"`
	Verdict Verdict `json:"status"`
	// Message says what was found, and Remedy how to fix it.
	Message string `json:"message"`
	Remedy  string `json:"remedy,omitempty"`
}

// Check is the name of a check, such as "database.clock". Scripts may depend on it.
type Check string

// Pass reports that all is well.
func (c Check) Pass(format string, args ...any) Finding { return c.found(CheckPassed, format, args) }

// Warn reports something that works, but is unwise in production.
func (c Check) Warn(format string, args ...any) Finding { return c.found(CheckWarned, format, args) }

// Fail reports something that is broken or unsafe.
func (c Check) Fail(format string, args ...any) Finding { return c.found(CheckFailed, format, args) }

// Skip reports why the check did not run.
func (c Check) Skip(format string, args ...any) Finding { return c.found(CheckSkipped, format, args) }

func (c Check) found(verdict Verdict, format string, args []any) Finding {
	return Finding{Check: c, Verdict: verdict, Message: fmt.Sprintf(format, args...)}
}

// Fix returns the finding with a remedy.
func (f Finding) Fix(format string, args ...any) Finding {
	f.Remedy = fmt.Sprintf(format, args...)
	return f
}

func (rt *runtime) diagnosers() (all []Diagnoser) {
	for _, m := range rt.modules {
		if d, ok := m.(Diagnoser); ok {
			all = append(all, d)
		}
	}
	return all
}

package apptest

import (
	"testing"

	"github.com/tidwall/gjson"
)

// Diagnosis is the report of the doctor command, in JSON.
type Diagnosis struct {
	Body string
	t    *testing.T
}

// Doctor runs that command with more settings, written "key=value".
func (e *Env) Doctor(settings ...string) Diagnosis {
	e.T.Helper()
	kept := e.Settings
	e.Settings = e.With(settings...)
	printed, err := e.Command("doctor", "--json")
	e.Settings = kept
	if ok := gjson.Get(printed, "ok"); !ok.Exists() || ok.Bool() != (err == nil) {
		e.T.Fatalf("doctor ended with %v, and printed %s", err, printed)
	}
	return Diagnosis{printed, e.T}
}

// Text returns the value at a path of the report.
func (d Diagnosis) Text(path string) string { return gjson.Get(d.Body, path).String() }

// Finding returns the message and the remedy of a check's first finding with a status, or ends the test.
func (d Diagnosis) Finding(check, status string) (message, remedy string) {
	d.t.Helper()
	for _, f := range gjson.Get(d.Body, "checks").Array() {
		if f.Get("check").String() == check && f.Get("status").String() == status {
			return f.Get("message").String(), f.Get("remedy").String()
		}
	}
	d.t.Fatalf("%s is not %s in %s", check, status, d.Body)
	return "", ""
}

// Finds checks that a check has a status, and that its message and remedy hold these parts.
func (d Diagnosis) Finds(check, status string, parts ...string) Diagnosis {
	d.t.Helper()
	message, remedy := d.Finding(check, status)
	Contains(d.t, message+" "+remedy, parts...)
	return d
}

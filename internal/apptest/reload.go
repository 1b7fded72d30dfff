package apptest

import "net/http"

// Reload asks for the page again. It ends the test if the page is the answer to a form, which a browser would send once more.
func (v *Visitor) Reload() *Visitor {
	v.t.Helper()
	if v.request.Method != http.MethodGet {
		v.t.Fatalf("a reload of %s would repeat a %s", v.At, v.request.Method)
	}
	return v.Open(v.At.String())
}

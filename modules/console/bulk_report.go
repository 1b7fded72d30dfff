package console

import (
	"fmt"
	"net/url"

	"go.uber.org/zap"

	"github.com/latchkey/latchkey/internal/program"
	"github.com/latchkey/latchkey/internal/web"
)

// report leads to a page that says which users a bulk action did not change, and why.
func (m *console) report(v *web.Visit, page bulkPage, done int) (web.Response, error) {
	report := url.Values{"summary": {fmt.Sprintf(page.Action.done, fmt.Sprint(done, " of ", program.Count(len(page.Users), "user")))}}
	for _, u := range page.Users {
		if u.Refusal != "" {
			report.Add("id", u.ID)
			report.Add("name", u.Name)
			report.Add("refusal", u.Refusal)
		}
	}
	id, err := v.Stash(report)
	if err != nil { // The failure that stopped the action must not hide what it did.
		m.Site.Logger.Warn("Cannot keep the report of a bulk action", zap.Error(err))
		return renderReport(v, report)
	}
	return v.Redirect(v.URL(bulkPath, append(listFilters(v), "report", id)...)), nil
}

func showReport(v *web.Visit) (web.Response, error) {
	report, err := v.Stashed(v.Get("report"))
	if err != nil || report == nil {
		return v.Redirect(v.URL(usersPath, listFilters(v)...)), err
	}
	return renderReport(v, report)
}

func renderReport(v *web.Visit, report url.Values) (web.Response, error) {
	var refused []selectedUser
	for i, id := range report["id"] {
		refused = append(refused, selectedUser{ID: id, Name: report["name"][i], Refusal: report["refusal"][i]})
	}
	v.Under(usersPath)
	return v.Render("users-report.html", "Some users were not changed", struct {
		Summary, Back string
		Users         []selectedUser
	}{report.Get("summary"), v.URL(usersPath, listFilters(v)...), refused})
}

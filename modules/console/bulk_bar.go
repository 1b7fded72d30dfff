package console

import (
	"fmt"
	"strconv"

	"github.com/latchkey/latchkey/internal/program"
	"github.com/latchkey/latchkey/internal/web"
)

// bulkBar is the controls above the list of users.
type bulkBar struct {
	// Actions and Roles are those that the viewer may use, as pairs of a value and its label.
	Actions, Roles []string
	// URL is the form's, and Notice the result of an action that changed every selected user.
	URL, Notice string
}

func (m *console) loadBulkBar(v *web.Visit) (bulkBar, error) {
	bar := bulkBar{URL: v.URL(bulkPath, listFilters(v)...)}
	roles, err := m.grantable(v)
	for _, role := range roles {
		bar.Roles = append(bar.Roles, role.Key, role.Key)
	}
	for _, a := range m.bulkActions() {
		if v.Principal.Can(a.permission) && (!a.takesRole || len(roles) > 0) {
			bar.Actions = append(bar.Actions, a.Name, a.Label)
		}
	}
	count, _ := strconv.Atoi(v.Get("count")) // Anything else shows no notice.
	if action, known := m.bulkAction(v.Get("applied")); known && count > 0 && v.Get("done") == bulkPath {
		bar.Notice = fmt.Sprintf(action.done, program.Count(count, "user"))
	}
	return bar, err
}

// Offer fills a list with choices, of which none is chosen at first.
func (bulkBar) Offer(list web.Field, pairs []string) web.Field {
	return list.Among(append([]string{"", "Choose"}, pairs...)...)
}

package doctor

import (
	"slices"
	"strings"

	"github.com/latchkey/latchkey/internal/web"
	"github.com/latchkey/latchkey/internal/wiring"
)

const settingsPath = "/admin/settings"

// settingsSection is the settings of one module.
type settingsSection struct {
	Name     string
	Settings []wiring.Setting
}

func (m *doctor) loadSettings(v *web.Visit) (sections []settingsSection, err error) {
	search, onlyGiven := strings.ToLower(strings.TrimSpace(v.Get("keywords"))), v.Get("source") == "set"
	for _, s := range m.Params().Config.List() {
		if !strings.Contains(s.Key, search) || onlyGiven && s.Origin == "" {
			continue
		}
		i := slices.IndexFunc(sections, func(section settingsSection) bool { return section.Name == s.Section })
		if i < 0 {
			i, sections = len(sections), append(sections, settingsSection{Name: s.Section})
		}
		sections[i].Settings = append(sections[i].Settings, s)
	}
	return sections, nil
}

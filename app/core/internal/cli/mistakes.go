package cli

import (
	"regexp"
	"slices"
	"strings"

	"go.uber.org/fx"

	"github.com/latchkey/latchkey/internal/wiring"
	"github.com/latchkey/latchkey/modules/config"
	"github.com/latchkey/latchkey/modules/kit"
)

// mistakes is the error of settings that cannot be used, with one mistake on each line.
type mistakes struct {
	first    error
	lines    []string
	warnings []string
	// faulty holds the keys that the lines are about.
	faulty []string
}

func (m *mistakes) Error() string { return strings.Join(m.lines, "\n") }
func (m *mistakes) Unwrap() error { return m.first }

const (
	unknownSetting = "unknown setting "
	keyPattern     = `[a-z][\w-]*(?:\.[\pL\pN_-]+)+`
	maxBuilds      = 50
)

var (
	anyKey     = regexp.MustCompile(keyPattern)
	leadingKey = regexp.MustCompile(`^` + keyPattern)
)

// findMistakes looks past the error that has stopped a build. fx builds nothing after a module that
// fails, so the application is built again, with each refused setting set aside, until none is refused.
// It relies on the rule that an error about a setting starts with that setting's key.
func findMistakes(first error, source config.Source, modules fx.Option) error {
	if !leadingKey.MatchString(first.Error()) && !strings.HasPrefix(first.Error(), unknownSetting) {
		return first
	}
	found := &mistakes{first: first}
	var aside wiring.SetAside
	var settings *config.Config
	for err, builds := first, 0; err != nil && builds < maxBuilds; builds++ {
		found.add(err, aside)
		more := setAside(aside, err)
		if len(more) == len(aside) && builds > 0 {
			break
		}
		aside = more
		_, err = Compose(kit.Host{Settings: source, Command: true}, modules, fx.Supply(aside), fx.Populate(&settings))
	}
	if settings != nil {
		found.warnings = slices.DeleteFunc(settings.Warnings(), func(warning string) bool {
			return slices.Contains(found.lines, warning) || !strings.Contains(warning, "did you mean") && followsFrom(warning, found.faulty, aside)
		})
	}
	return found
}

// add records the lines of err, except those that only result from an earlier mistake or from setting that aside.
func (m *mistakes) add(err error, aside wiring.SetAside) {
	earlier, isFirst := slices.Clone(m.faulty), m.lines == nil
	for line := range strings.SplitSeq(err.Error(), "\n") {
		key := leadingKey.FindString(line)
		isNew := strings.HasPrefix(line, unknownSetting) || key != "" && !followsFrom(line, earlier, aside)
		if isFirst || isNew && !slices.Contains(m.lines, line) {
			m.lines, m.faulty = append(m.lines, line), append(m.faulty, key)
		}
	}
}

func followsFrom(text string, faulty []string, aside wiring.SetAside) bool {
	return slices.ContainsFunc(anyKey.FindAllString(text, -1), func(key string) bool { return slices.Contains(faulty, key) || aside.Covers(key) })
}

// setAside adds the keys that err rejects. A key that is rejected again must be required, so more is set aside each time: first the settings of its
// section that the line names, then the whole section, and then the scopes of the other settings that the line names.
func setAside(aside wiring.SetAside, err error) wiring.SetAside {
	more := slices.Clone(aside)
	for line := range strings.Lines(err.Error()) {
		key := leadingKey.FindString(line)
		if key == "" {
			continue
		}
		candidates, named := []string{key}, anyKey.FindAllString(line, -1)
		for _, other := range named {
			if sectionOf(other) == sectionOf(key) {
				candidates = append(candidates, other)
			}
		}
		for ; key != ""; key = sectionOf(key) {
			candidates = append(candidates, key)
		}
		for _, other := range named {
			scope, _, _ := strings.Cut(other, ".")
			candidates = append(candidates, scope)
		}
		if i := slices.IndexFunc(candidates, func(name string) bool { return !slices.Contains(aside, name) }); i >= 0 {
			more = append(more, candidates[i])
		}
	}
	return more
}

func sectionOf(key string) string { return key[:max(strings.LastIndex(key, "."), 0)] }

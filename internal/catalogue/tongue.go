package catalogue

import (
	"slices"
	"sync"

	"github.com/nicksnyder/go-i18n/v2/i18n"
	"golang.org/x/text/language"
)

// nameID is the message in which a language names itself.
const nameID = "language.name"

// tongue is one language's messages.
type tongue struct {
	Language
	tag language.Tag
	// fallback is nil for English.
	fallback *tongue
	// files are the modules' translations. They have been checked, and take memory only once somebody reads the language.
	files []file
	// held has the operator's messages, and for English the modules' too.
	held  map[string]*i18n.Message
	table func() table
}

type table struct {
	localizer *i18n.Localizer
	ids       map[string]bool
}

func newTongue(tag language.Tag, fallback *tongue) *tongue {
	t := &tongue{Language: Language{Tag: tag.String(), Name: tag.String()}, tag: tag, fallback: fallback, held: map[string]*i18n.Message{}}
	t.table = sync.OnceValue(t.load)
	return t
}

func (t *tongue) load() table {
	var all []*i18n.Message
	for _, f := range t.files {
		messages, _ := f.messages() // A file that has become unreadable leaves its messages in English.
		all = append(all, messages...)
	}
	for _, m := range t.held {
		all = append(all, m)
	}
	ids := map[string]bool{}
	for _, m := range all {
		ids[m.ID] = true
	}
	return table{localizerOf(t.tag, all...), ids}
}

// localizerOf uses English plural rules for a language whose own are not known.
func localizerOf(tag language.Tag, messages ...*i18n.Message) *i18n.Localizer {
	bundle := i18n.NewBundle(tag)
	if bundle.AddMessages(tag, messages...) != nil && tag != language.English {
		return localizerOf(language.English, messages...)
	}
	return i18n.NewLocalizer(bundle)
}

func (t *tongue) has(id string) bool {
	return t.held[id] != nil || len(t.files) > 0 && t.table().ids[id]
}

// holding returns the language that a message is shown in, or nil.
func (t *tongue) holding(id string) *tongue {
	for t != nil && !t.has(id) {
		t = t.fallback
	}
	return t
}

// pluralForms lists the forms that a language uses for whole numbers. Any file may use the form "one", as the English that it was copied from does.
func pluralForms(tag language.Tag) []string {
	probe := localizerOf(tag, &i18n.Message{ID: "a", Zero: "zero", One: "one", Two: "two", Few: "few", Many: "many", Other: "other"})
	used := map[string]bool{"one": true, "other": true}
	for _, count := range []int{0, 2, 3, 4, 5, 6, 7, 10, 11, 20, 21, 22, 100, 1_000_000} {
		form, _ := probe.Localize(&i18n.LocalizeConfig{MessageID: "a", PluralCount: count}) // It has every form.
		used[form] = true
	}
	return slices.DeleteFunc(slices.Clone(formNames), func(form string) bool { return !used[form] })
}

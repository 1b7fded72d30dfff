package catalogue

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/language"
)

const (
	maxTag = 64
	// MaxList is how much is read of a list of languages.
	MaxList = 256
)

// ParseTag returns a language tag as it is stored.
func ParseTag(text string) (string, error) {
	if len(text) <= maxTag {
		if tag, err := language.Raw.Parse(text); err == nil {
			return tag.String(), nil
		}
	}
	return "", Fault("must be a BCP 47 language tag such as en, de or pt-BR", "problem.language")
}

// Match returns the tag of the first offered language in lists, or "". Each list has
// the form of Accept-Language or ui_locales. Entries that cannot be read are ignored.
func (c *Catalogue) Match(lists ...string) string {
	if t := c.match(lists); t != nil {
		return t.Tag
	}
	return ""
}

func (c *Catalogue) match(lists []string) *tongue {
	for _, list := range lists {
		for _, tag := range wanted(list) {
			if i := slices.IndexFunc(c.offered, func(t *tongue) bool { return sameLanguage(t.tag, tag) }); i >= 0 {
				return c.offered[i]
			}
			// The matcher also guesses at a second language, such as Spanish for Catalan. The person's own list comes before that.
			_, i, confidence := c.matcher.Match(tag)
			if confidence == language.Exact || confidence > language.No && baseOf(c.offered[i].tag) == baseOf(tag) {
				return c.offered[i]
			}
		}
	}
	return nil
}

// wanted returns a list's tags, the best first.
func wanted(list string) (tags []language.Tag) {
	weights := map[language.Tag]float64{}
	for entry := range strings.SplitSeq(list[:min(len(list), MaxList)], ",") {
		names, parameter, weighed := strings.Cut(entry, ";")
		weight, err := strconv.ParseFloat(strings.TrimPrefix(strings.ToLower(strings.TrimSpace(parameter)), "q="), 64)
		if !weighed || err != nil {
			weight = 1
		}
		for name := range strings.FieldsSeq(names) {
			if tag, err := tagOf(name); err == nil && weight > 0 && weights[tag] == 0 {
				tags, weights[tag] = append(tags, tag), weight
			}
		}
	}
	slices.SortStableFunc(tags, func(a, b language.Tag) int { return cmp.Compare(weights[b], weights[a]) })
	return tags
}

// tagOf refuses a tag that names no language, for which the library would guess one.
func tagOf(name string) (language.Tag, error) {
	tag, err := language.Parse(name)
	if _, confidence := tag.Base(); err == nil && confidence != language.Exact {
		err = errors.New("it names no language")
	}
	return tag, err
}

func baseOf(tag language.Tag) language.Base {
	base, _ := tag.Base()
	return base
}

func scriptOf(tag language.Tag) language.Script {
	script, _ := tag.Script()
	return script
}

// sameLanguage fills in what a tag leaves out, so that zh-TW is zh-Hant and de-DE is de.
func sameLanguage(a, b language.Tag) bool {
	regionA, _ := a.Region()
	regionB, _ := b.Region()
	return baseOf(a) == baseOf(b) && scriptOf(a) == scriptOf(b) && regionA == regionB && slices.Equal(a.Variants(), b.Variants())
}

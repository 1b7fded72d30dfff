package app_test

import (
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"

	. "github.com/latchkey/latchkey/internal/apptest"
)

// pluralForms has the languages that are shipped, and the forms that a message which counts needs in each.
var pluralForms = map[string][]string{
	"de": {"one", "other"}, "es": {"one", "other"}, "fr": {"one", "other"}, "pt-BR": {"one", "other"},
	"ja": {"other"}, "zh-Hans": {"other"}, "zh-Hant": {"other"},
}

// formsOf returns the texts of a file's messages, by id and by plural form.
func formsOf(t *testing.T, file string) map[string]map[string]string {
	t.Helper()
	var nodes map[string]yaml.Node
	Must(t, yaml.Unmarshal([]byte(file), &nodes))
	all := map[string]map[string]string{}
	for id, node := range nodes {
		forms := map[string]string{}
		if all[id] = forms; node.Kind == yaml.ScalarNode {
			forms["other"] = node.Value
		} else {
			Must(t, node.Decode(forms))
		}
	}
	return all
}

func placeholdersIn(text string) []string {
	return slices.Compact(slices.Sorted(slices.Values(placeholder.FindAllString(text, -1))))
}

// gaps lists what a translation lacks, or has too much of.
func gaps(t *testing.T, english, translation, language string) (found []string) {
	t.Helper()
	originals, translated := formsOf(t, english), formsOf(t, translation)
	for id, original := range originals {
		needed := []string{"other"}
		if len(original) > 1 {
			needed = pluralForms[language]
		}
		for _, form := range needed {
			got, want := placeholdersIn(translated[id][form]), placeholdersIn(original[form])
			if translated[id][form] == "" {
				found = append(found, fmt.Sprintf("%s lacks its form %s", id, form))
			} else if !slices.Equal(got, want) {
				found = append(found, fmt.Sprintf("%s has %v, and not %v", id, got, want))
			}
		}
		delete(translated, id)
	}
	for id := range translated {
		found = append(found, id+" translates nothing")
	}
	slices.Sort(found)
	return found
}

func TestEveryLanguageHasEveryMessageAndPlaceholder(t *testing.T) {
	t.Parallel()
	files := sources(t, `/messages/.*\.yaml$`)
	unread := maps.Clone(files)
	for name, english := range files {
		if path.Base(name) != "en.yaml" {
			continue
		}
		delete(unread, name)
		for language := range pluralForms {
			translation := path.Join(path.Dir(name), language+".yaml")
			if found := gaps(t, english, files[translation], language); found != nil {
				t.Errorf("%s:\n%s", translation, strings.Join(found, "\n"))
			}
			delete(unread, translation)
		}
	}
	Equal(t, "files of no language that is shipped", slices.Sorted(maps.Keys(unread)), nil)

	Equal(t, "the gaps of a poor translation", gaps(t,
		"a: Hi\nb: Hi {{.Name}}\nc: {one: '{{.Count}} cat', other: '{{.Count}} cats'}", "b: Hallo\nc: '{{.Count}} Katzen'\nd: Tag", "de"),
		[]string{"a lacks its form other", "b has [], and not [{{.Name}}]", "c lacks its form one", "d translates nothing"})
}

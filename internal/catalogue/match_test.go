package catalogue

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
)

func withFiles(t testing.TB, files map[string]string, languages ...string) (*Catalogue, error) {
	t.Helper()
	s := Settings{Languages: languages, FolderKey: "folder", LanguagesKey: "languages"}
	if files != nil {
		s.Folder = t.TempDir()
	}
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(s.Folder, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return New([]fs.FS{fstest.MapFS{
		"messages/en.yaml": {Data: []byte("a.hi: Hi\na.bye: Bye\na.cats: {one: a cat, other: '{{.Count}} cats'}")},
		"messages/de.yaml": {Data: []byte("a.hi: Hallo\na.bye: Tschüss")},
	}}, s)
}

func TestMatch(t *testing.T) {
	c, err := withFiles(t, nil)
	if err != nil {
		t.Fatal(err)
	}
	for list, want := range map[string]string{
		"de-AT": "de", "DE": "de", "de_DE": "de", "en-GB,de;q=0.9": "en", "it, fr;q=0.5, de;q=0.8": "de", "se fr-CA de": "fr", "es-419": "es",
		"pt": "pt-BR", "pt-PT": "pt-BR", "zh": "zh-Hans", "zh-CN": "zh-Hans", "zh-SG": "zh-Hans", "zh-TW": "zh-Hant", "zh-HK": "zh-Hant", "zh-Hant-CN": "zh-Hant", "zh-Hans-TW": "zh-Hans",
		"ca, en;q=0.1": "en", "af, fr": "fr", "de;q=0, ja;q=0.1": "ja", "de;q=NaN": "", "<b>, ;;, ja": "ja", "de-u-co-phonebk": "de",
		"": "", "*": "", "und": "", "x-private": "", "it": "", strings.Repeat("it,", 100) + "de": "",
	} {
		if got := c.Match(list); got != want {
			t.Errorf("%q gives %q, want %q", list, got, want)
		}
	}
}

func FuzzMatch(f *testing.F) {
	c, err := withFiles(f, nil, "fr", "zh-TW")
	if err != nil {
		f.Fatal(err)
	}
	for _, seed := range []string{"fr-CH, fr;q=0.9, *;q=0.5", "zh-Hant de", "x-a-b;q=1e999", "en-u-rg-uszzzz-t-de"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, list string) {
		if got := c.Match(list); !slices.Contains([]string{"", "fr", "zh-Hant"}, got) {
			t.Errorf("%q gives %q, which is not offered", list, got)
		}
	})
}

func TestOperatorsLanguages(t *testing.T) {
	c, err := withFiles(t, map[string]string{
		"de-DE.yaml": "a.hi: Moin", "de-CH.yml": "a.bye: Ade", "en.yaml": "a.bye: Cheers", "zh_TW.yaml": "a.hi: 你好",
		"pl.yaml": "language.name: Polski\ncustom.help: Pomoc\na.cats: {one: kot, few: '{{.Count}} koty', many: '{{.Count}} kotów', other: kota}",
	})
	if err != nil {
		t.Fatal(err)
	}
	for list, want := range map[string]string{
		"de": "Moin Tschüss 5 cats Pomoc", "de-AT": "Moin Tschüss 5 cats Pomoc", "de-CH": "Moin Ade 5 cats Pomoc",
		"pl-PL": "Hi Cheers 5 kotów Pomoc", "zh-Hant": "你好 Cheers 5 cats Pomoc", "it": "Hi Cheers 5 cats Pomoc",
	} {
		w := c.In(list)
		if got := strings.Join([]string{w.Text("a.hi"), w.Text("a.bye"), w.Text("a.cats", "Count", 5), w.Text("custom.help")}, " "); got != want {
			t.Errorf("%s says %q, want %q", list, got, want)
		}
	}
	// An English message is counted by the rules of English.
	if got := c.In("ja").Text("a.cats", "Count", 1); got != "a cat" {
		t.Errorf("one cat is %q", got)
	}
	if got := c.In("pl").Language(); got != (Language{"pl", "Polski"}) {
		t.Errorf("Polish is %v", got)
	}
}

func TestMistakesInLanguages(t *testing.T) {
	for want, files := range map[string]map[string]string{
		"folder: german.yaml: name the file after its language":         {"german.yaml": "a.hi: Hallo"},
		"folder: de.yaml: a.hi: there is no placeholder Name":           {"de.yaml": "a.hi: Hallo {{.Name}}"},
		"folder: it.yaml: a.hello: this replaces nothing":               {"it.yaml": "a.hello: Ciao"},
		`takes the forms one, other, once each, and here has "few"`:     {"de.yaml": "a.cats: {few: Katzen, other: Katzen}"},
		"folder: de.yaml: a.hi: this is also in de-DE.yaml":             {"de.yaml": "a.hi: Hallo", "de-DE.yaml": "a.hi: Moin"},
		`languages: there is no language "it"; there are en, de, es, f`: nil,
	} {
		if _, err := withFiles(t, files, "it"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

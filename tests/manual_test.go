package tests

import (
	"cmp"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	. "github.com/latchkey/latchkey/internal/apptest"
)

var update = flag.Bool("update", false, "rewrite the table of settings in docs/configuration.md")

var settingLine = regexp.MustCompile(`^( *)(?:# (.*)|(\w+): *(.*))$`)

// settingsTable lays configs/config.yaml out as a table. Keys under one comment share a row.
func settingsTable(yaml string) string {
	type row struct {
		keys, defaults []string
		meaning        string
	}
	var rows []*row
	var section, comment string
	for line := range strings.Lines(yaml) {
		switch m := settingLine.FindStringSubmatch(strings.TrimRight(line, "\r\n")); {
		case m == nil || len(m[1]) > 2:
		case m[1] == "":
			section, comment = m[3], ""
		case m[3] == "":
			comment += " " + m[2]
		default:
			if comment != "" || !strings.HasPrefix(rows[len(rows)-1].keys[0], "`"+section+".") {
				rows, comment = append(rows, &row{meaning: strings.ReplaceAll(strings.TrimSuffix(comment, "."), "<", `\<`)}), ""
			}
			last := rows[len(rows)-1]
			if last.keys = append(last.keys, "`"+section+"."+m[3]+"`"); m[4] != "" && m[4] != "[]" {
				last.defaults = append(last.defaults, "`"+m[4]+"`")
			}
		}
	}
	table := "| Setting | Default | Meaning |\n|---|---|---|\n"
	for _, r := range rows {
		table += fmt.Sprintf("| %s | %s |%s |\n", strings.Join(r.keys, ", "), strings.Join(r.defaults, ", "), r.meaning)
	}
	return table
}

// TestShippedSettingsFileHoldsEveryDefault holds that file to the code.
func TestManualListsEverySetting(t *testing.T) {
	t.Parallel()
	const manual, heading = "../docs/configuration.md", "## Every setting\n\n"
	yaml, err := os.ReadFile("../configs/config.yaml")
	Must(t, err)
	page, err := os.ReadFile(manual)
	Must(t, err)
	before, table, _ := strings.Cut(string(page), heading)
	if want := settingsTable(string(yaml)); *update {
		Must(t, os.WriteFile(manual, []byte(before+heading+want), 0o600))
	} else if table != want {
		t.Error("docs/configuration.md is out of step; run: go test ./tests -run ManualLists -update")
	}
}

func TestManualLinksLeadSomewhere(t *testing.T) {
	t.Parallel()
	pages := []string{"../README.md"}
	for _, pattern := range []string{"../docs/*.md", "../examples/*/README.md"} {
		found, err := filepath.Glob(pattern)
		Must(t, err)
		pages = append(pages, found...)
	}
	for _, page := range pages {
		text, err := os.ReadFile(page)
		Must(t, err)
		for _, link := range regexp.MustCompile(`\]\(([^:)#]*)(?:#([\w-]+))?\)`).FindAllStringSubmatch(string(text), -1) {
			target := filepath.Join(filepath.Dir(page), cmp.Or(link[1], filepath.Base(page)))
			content, _ := os.ReadFile(target) // A folder has none.
			// An anchor is its heading without the punctuation.
			content = regexp.MustCompile(`[,'’.:?]`).ReplaceAll(content, nil)
			heading := regexp.MustCompile(`(?mi)^#+ ` + strings.ReplaceAll(link[2], "-", "[ -]") + `$`)
			if _, err := os.Stat(target); err != nil || link[2] != "" && !heading.Match(content) {
				t.Errorf("%s: %s leads nowhere", page, link[0])
			}
		}
	}
}

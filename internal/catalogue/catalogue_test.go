package catalogue

import (
	"html/template"
	"io/fs"
	"strings"
	"testing"
	"testing/fstest"
)

func FuzzMessages(f *testing.F) {
	for _, seed := range []string{
		"a: Hello {{.Name}}", "a:\n  b: <b>{{.Name}}</b>", "a:\n  one: one\n  other: '{{.Count}}'", "a: &x text\nb: *x", "---\n---\na: 1", "a: {{.Name}}",
		"a: '{{printf \"%s\" .Name}}'", "- a", "a: |\n  two\n  lines\n", "a: \"\\uE0001\\uE001\"",
	} {
		f.Add(seed, "<script>\uE0003\uE001")
	}
	f.Fuzz(func(t *testing.T, file, name string) {
		c, err := New([]fs.FS{fstest.MapFS{"messages/en.yaml": {Data: []byte(file)}}}, Settings{AppName: "<App>"})
		if err != nil {
			return
		}
		// Whatever a file that is accepted holds, only a value that is markup adds any.
		for id := range c.english.held {
			got := c.English().Rich(id, "Name", name, "Link", template.HTML("<a>"), "Count", 1)
			if strings.ContainsAny(strings.ReplaceAll(string(got), "<a>", ""), `<>"'`) {
				t.Errorf("%q is shown as %q", id, got)
			}
		}
	})
}

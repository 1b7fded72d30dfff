package web

import (
	"embed"
	"io/fs"
	"strings"
)

//go:embed scripts
var scripts embed.FS

// AddScript serves the files of the folder scripts as one, each in a block of its own. No page needs them to work.
func (s *Section) AddScript() error {
	names, err := fs.Glob(scripts, "scripts/*.js")
	if err != nil {
		return err
	}
	var all strings.Builder
	for _, name := range names {
		text, err := scripts.ReadFile(name)
		if err != nil {
			return err
		}
		all.WriteString("{\n" + string(text) + "}\n")
	}
	return s.AddAsset("latchkey.js", "text/javascript; charset=utf-8", []byte(all.String()))
}

// Stylesheet joins the stylesheets among texts. Those that differ from builtIn come last, so that their rules win.
func Stylesheet(texts, builtIn map[string]string) string {
	var kept, replaced string
	for _, name := range []string{"style.css", "controls.css", "console.css", "custom.css"} {
		if texts[name] == builtIn[name] {
			kept += texts[name]
		} else {
			replaced += texts[name] + "\n"
		}
	}
	return kept + replaced
}

package web

import (
	"cmp"
	"errors"
	"fmt"
	"html/template"
	"io/fs"
	"maps"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/latchkey/latchkey/internal/catalogue"
	"github.com/latchkey/latchkey/internal/fileio"
	"github.com/latchkey/latchkey/modules/pagekit"
)

func (s *Section) folder() string {
	if s.Admin {
		return "templates/console"
	}
	return "templates/pages"
}

// Has reports whether a set's files have a folder.
func Has(set pagekit.Set, folder string) bool {
	if set.Files == nil {
		return false
	}
	_, err := fs.Stat(set.Files, folder)
	return !errors.Is(err, fs.ErrNotExist)
}

// Templates returns by name the shared files, the shell's own, and the section's from every module.
func (s *Section) Templates(own fs.FS) (map[string]string, error) {
	texts := map[string]string{}
	err := errors.Join(fileio.AddTexts(texts, Files, "templates"), fileio.AddTexts(texts, own, "templates"))
	for _, set := range s.Sets {
		if Has(set, s.folder()) {
			err = errors.Join(err, fileio.AddTexts(texts, set.Files, s.folder()))
		}
	}
	// Go silently lets the later of two definitions win, even for the template of a form's token.
	owners := map[string]string{}
	for _, file := range slices.Sorted(maps.Keys(texts)) {
		for _, match := range definition.FindAllStringSubmatch(texts[file], -1) {
			if other, twice := owners[match[1]]; twice {
				err = errors.Join(err, fmt.Errorf("both %s and %s define the template %q", other, file, match[1]))
			}
			owners[match[1]] = file
		}
	}
	return texts, err
}

var definition = regexp.MustCompile(`\{\{-?\s*(?:define|block)\s+"([^"]+)"`)

// Parse takes the .html files among texts. Those that differ from builtIn come last, so that what they define wins.
//
// It keeps only their names, since a server whose pages nobody opens need not hold them. The first page parses them again.
func (s *Section) Parse(texts, builtIn map[string]string) error {
	set, err := s.parse(texts, builtIn)
	s.templateNames = nil
	for _, t := range set.Templates() {
		s.templateNames = append(s.templateNames, t.Name())
	}
	s.templates = sync.OnceValues(func() (*template.Template, error) { return s.parse(texts, builtIn) })
	return err
}

func (s *Section) parse(texts, builtIn map[string]string) (*template.Template, error) {
	set := template.New("").Funcs(new(worded).functions())
	var kept, replaced []string
	for _, name := range slices.Sorted(maps.Keys(texts)) {
		if texts[name] == builtIn[name] {
			kept = append(kept, name)
		} else {
			replaced = append(replaced, name)
		}
	}
	var faults []error
	for _, name := range slices.Concat(kept, replaced) {
		if text := texts[name]; strings.HasSuffix(name, ".html") {
			_, err := set.New(name).Parse(text)
			faults = append(faults, cmp.Or(err, s.Catalogue.CheckTemplate(name, text)))
		}
	}
	return set, errors.Join(faults...)
}

// worded is a copy of a section's templates, which one page uses at a time. A template's
// functions cannot see who is reading the page, so each copy's functions use its words field.
type worded struct {
	*template.Template
	words *catalogue.Words
}

func (w *worded) functions() template.FuncMap {
	return template.FuncMap{
		"t":    func(id string, pairs ...any) string { return w.words.Text(id, pairs...) },
		"rich": func(id string, pairs ...any) template.HTML { return w.words.Rich(id, pairs...) },
		"date": func(at time.Time) string { return w.words.Time(at) },
		// when takes a time or a pointer to one.
		"when": func(at any) (template.HTML, error) { return markupOf(w.Template, "time", at) },
		// device names a browser and its system, or returns the user agent as it is.
		"device": func(agent string) string {
			return cmp.Or(KnownDevice(w.words, agent), agent, w.words.Text("pages.device.unknown"))
		},
		"strong": strong, "link": link, "join": strings.Join, "initial": initialOf,
	}
}

// borrow returns a copy for the caller to put back.
func (s *Section) borrow(words *catalogue.Words) (*worded, error) {
	w, kept := s.copies.Get().(*worded)
	if !kept {
		set, err := s.templates()
		if err == nil {
			set, err = set.Clone()
		}
		if err != nil {
			return nil, err
		}
		w = &worded{Template: set}
		set.Funcs(w.functions())
	}
	w.words = words
	return w, nil
}

func markupOf(set *template.Template, name string, data any) (template.HTML, error) {
	var markup strings.Builder
	err := set.ExecuteTemplate(&markup, name, data)
	return template.HTML(markup.String()), err //nolint:gosec // A template has just escaped it.
}

// The next two make markup for a placeholder of the function rich.

var inline = template.Must(template.New("").Parse(
	`{{define "strong"}}<strong>{{.}}</strong>{{end}}{{define "link"}}<a href="{{index . 0}}">{{index . 1}}</a>{{end}}`))

func strong(text string) (template.HTML, error) { return markupOf(inline, "strong", text) }

func link(address, text string) (template.HTML, error) {
	return markupOf(inline, "link", []string{address, text})
}

// KnownDevice names the browser and the system of a user agent, or returns "".
func KnownDevice(words *catalogue.Words, agent string) string {
	first := func(marks ...string) string {
		for i := 0; i < len(marks); i += 2 {
			if strings.Contains(agent, marks[i]) {
				return marks[i+1]
			}
		}
		return ""
	}
	browser := first("Edg", "Edge", "OPR/", "Opera", "Firefox/", "Firefox", "FxiOS/", "Firefox", "Chrome/", "Chrome", "CriOS/", "Chrome", "Safari/", "Safari")
	system := first("iPhone", "iPhone", "iPad", "iPad", "Android", "Android", "Windows", "Windows", "Mac OS", "macOS", "CrOS", "ChromeOS", "Linux", "Linux")
	if browser == "" || system == "" {
		return ""
	}
	return words.Text("pages.device.known", "Browser", browser, "System", system)
}

func initialOf(name string) string { return strings.ToUpper(fmt.Sprintf("%.1s", name)) }

package catalogue

import (
	"cmp"
	"embed"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"text/template"

	"github.com/nicksnyder/go-i18n/v2/i18n"
	"golang.org/x/text/language"
)

// ownPrefix starts the id of a message that an operator adds. Any other must replace one, or it is most likely misspelt.
const ownPrefix = "custom."

// common has the messages that belong to no one module.
//
//go:embed messages
var common embed.FS

// New reads the folder "messages" of each module's files, and then the operator's folder, unless that is "".
// An error in the latter starts with setting.
func New(appName string, modules []fs.FS, folder, setting string) (*Catalogue, error) {
	bundle := i18n.NewBundle(language.English)
	c := &Catalogue{localizer: i18n.NewLocalizer(bundle), messages: map[string]*i18n.Message{}, appName: appName}
	for _, files := range append(modules, common) {
		if err := read(files, "messages", c.add); err != nil {
			return nil, fmt.Errorf("a module's messages: %w", err)
		}
	}
	if folder != "" {
		_, err := os.Stat(folder)
		if err = cmp.Or(err, read(os.DirFS(folder), ".", c.replace)); err != nil {
			return nil, fmt.Errorf("%s: %w", setting, err)
		}
	}
	for _, m := range c.messages {
		bundle.MustAddMessages(language.English, m) // It fails only for a language that has no plural rules.
	}
	return c, nil
}

func (c *Catalogue) add(m *i18n.Message) error {
	if c.Has(m.ID) {
		return errors.New("two modules have a message with this id")
	}
	c.messages[m.ID] = m
	return nil
}

var action, field = regexp.MustCompile(`(?s)\{\{.*?\}\}`), regexp.MustCompile(`[{\s($|]\.(\pL\w*)`)

// placeholdersOf adds to names those that a message uses. One that has plural forms uses Count.
func placeholdersOf(m *i18n.Message, names ...string) []string {
	for _, match := range field.FindAllStringSubmatch(strings.Join(action.FindAllString(m.One+m.Other, -1), ""), -1) {
		names = append(names, match[1])
	}
	if m.One != "" {
		names = append(names, "Count")
	}
	slices.Sort(names)
	return slices.Compact(names)
}

func (c *Catalogue) replace(m *i18n.Message) error {
	if !strings.HasPrefix(m.ID, ownPrefix) {
		if !c.Has(m.ID) {
			return fmt.Errorf("this replaces nothing; check its spelling, or start the id of a new message with %q", ownPrefix)
		}
		offered := placeholdersOf(c.messages[m.ID], "AppName")
		if m.One != "" && !slices.Contains(offered, "Count") {
			return errors.New("this message counts nothing, so it has no plural forms")
		}
		for _, name := range placeholdersOf(m) {
			if !slices.Contains(offered, name) {
				return fmt.Errorf("there is no placeholder %s; this message has %s", name, strings.Join(offered, ", "))
			}
		}
	}
	c.messages[m.ID] = m
	return nil
}

// read calls use for each message in a folder's YAML files.
func read(files fs.FS, folder string, use func(*i18n.Message) error) error {
	entries, err := fs.ReadDir(files, folder)
	if err != nil {
		return err
	}
	entries = slices.DeleteFunc(entries, func(e fs.DirEntry) bool {
		extension := strings.ToLower(path.Ext(e.Name()))
		return e.Name()[0] == '.' || extension != ".yaml" && extension != ".yml"
	})
	if len(entries) == 0 {
		return errors.New("the folder has no file en.yaml")
	}
	seen := map[string]string{}
	for _, entry := range entries {
		data, err := fs.ReadFile(files, path.Join(folder, entry.Name()))
		if err != nil {
			return err
		}
		messages, err := parse(entry.Name(), data)
		if err != nil {
			return fmt.Errorf("%s: %w", entry.Name(), err)
		}
		for _, m := range messages {
			if err = check(m); seen[m.ID] != "" {
				err = errors.New("this is also in " + seen[m.ID])
			} else if err == nil {
				err = use(m)
			}
			if seen[m.ID] = entry.Name(); err != nil {
				return fmt.Errorf("%s: %s: %w", entry.Name(), m.ID, err)
			}
		}
	}
	return nil
}

var singleBraces = regexp.MustCompile(`(^|[^{])\{\s*\.\w+\s*\}`)

// check fills a message in once, since a mistake would otherwise show a user its id.
func check(m *i18n.Message) error {
	if strings.TrimSpace(m.Other) == "" {
		return errors.New("it has no text")
	}
	for _, form := range []string{m.One, m.Other} {
		if !strings.Contains(form, "{") {
			continue
		}
		if singleBraces.MatchString(form) {
			return errors.New("write a placeholder with two braces on each side, as in {{.AppName}}")
		}
		sample := map[string]any{}
		for _, name := range placeholdersOf(m) {
			sample[name] = "a"
		}
		sample["Count"] = 2
		parsed, err := template.New("text").Parse(form)
		if err == nil {
			err = parsed.Execute(io.Discard, sample)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

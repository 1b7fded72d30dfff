package catalogue

import (
	"bytes"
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
	"go.yaml.in/yaml/v3"
	"golang.org/x/text/language"

	"github.com/latchkey/latchkey/internal/fileio"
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

var placeholder = regexp.MustCompile(`\{\{[^}]*?\.(\w+)`)

func placeholdersOf(m *i18n.Message, names ...string) []string {
	for _, match := range placeholder.FindAllStringSubmatch(strings.Join(formsOf(m), " "), -1) {
		names = append(names, match[1])
	}
	slices.Sort(names)
	return slices.Compact(names)
}

func formsOf(m *i18n.Message) []string { return []string{m.Zero, m.One, m.Two, m.Few, m.Many, m.Other} }

func (c *Catalogue) replace(m *i18n.Message) error {
	if !strings.HasPrefix(m.ID, ownPrefix) {
		if !c.Has(m.ID) {
			return fmt.Errorf("this replaces nothing; check its spelling, or start the id of a new message with %q", ownPrefix)
		}
		offered := placeholdersOf(c.messages[m.ID], "AppName")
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
		return e.Name()[0] == '.' || path.Ext(e.Name()) != ".yaml" && path.Ext(e.Name()) != ".yml"
	})
	if len(entries) == 0 {
		return errors.New("the folder has no file en.yaml")
	}
	seen := map[string]string{}
	for _, entry := range entries {
		messages, err := parse(files, path.Join(folder, entry.Name()))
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

func parse(files fs.FS, name string) ([]*i18n.Message, error) {
	data, err := fs.ReadFile(files, name)
	if err != nil {
		return nil, err
	}
	text, err := fileio.DecodeText(data)
	if err != nil {
		return nil, err
	}
	file, err := i18n.ParseMessageFileBytes([]byte(text), name, map[string]i18n.UnmarshalFunc{"yaml": decodeYAML, "yml": decodeYAML})
	if err != nil {
		return nil, fmt.Errorf(`%w; write each line as id: "text"`, err)
	}
	if file.Tag != language.English {
		return nil, errors.New("English is the only language; name the file en.yaml")
	}
	return file.Messages, nil
}

func decodeYAML(data []byte, target any) error {
	decoder := yaml.NewDecoder(bytes.NewReader(data))
	if err := decoder.Decode(target); errors.Is(err, io.EOF) { // It has only comments.
		return yaml.Unmarshal([]byte("{}"), target)
	} else if err != nil {
		return err
	}
	var more any
	if err := decoder.Decode(&more); more != nil || err != nil && !errors.Is(err, io.EOF) {
		return errors.New("the file holds more than one YAML document")
	}
	return nil
}

func check(m *i18n.Message) error {
	if strings.TrimSpace(m.Other) == "" {
		return errors.New("it has no text")
	}
	for _, form := range formsOf(m) {
		if !strings.Contains(form, "{{") {
			continue
		}
		if _, err := template.New("text").Parse(form); err != nil {
			return err
		}
	}
	return nil
}

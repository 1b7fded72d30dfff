package catalogue

import (
	"cmp"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"slices"
	"strings"
	"sync"

	"github.com/nicksnyder/go-i18n/v2/i18n"
	"golang.org/x/text/language"
)

// ownPrefix starts the id of a message that an operator adds. Any other must replace one, or it is most likely misspelt.
const ownPrefix = "custom."

// common has the messages that belong to no one module.
//
//go:embed messages
var common embed.FS

// Settings are the operator's.
type Settings struct {
	AppName string
	// Folder may be empty. If Languages is empty, every language is offered.
	Folder    string
	Languages []string
	// An error about a setting starts with its key.
	FolderKey, LanguagesKey string
}

// New reads the folder "messages" of each module's files, and then the operator's.
func New(modules []fs.FS, s Settings) (*Catalogue, error) {
	c := &Catalogue{english: newTongue(language.English, nil), appName: s.AppName}
	c.known = []*tongue{c.english}
	for _, files := range append([]fs.FS{common}, modules...) {
		if err := c.addModule(files); err != nil {
			return nil, fmt.Errorf("a module's messages: %w", err)
		}
	}
	if s.Folder != "" {
		_, err := os.Stat(s.Folder)
		if err = cmp.Or(err, c.addOwn(os.DirFS(s.Folder))); err != nil {
			return nil, fmt.Errorf("%s: %w", s.FolderKey, err)
		}
	}
	if err := c.offer(s.Languages); err != nil {
		return nil, fmt.Errorf("%s: %w", s.LanguagesKey, err)
	}
	return c, nil
}

// tongueOf returns a language, and adds it if it is not known yet.
func (c *Catalogue) tongueOf(tag language.Tag) *tongue {
	if i := slices.IndexFunc(c.known, func(t *tongue) bool { return sameLanguage(t.tag, tag) }); i >= 0 {
		return c.known[i]
	}
	c.known = append(c.known, newTongue(tag, c.english))
	return c.known[len(c.known)-1]
}

// checked caches the language's name, or "", for each embedded translation that has passed its checks. A process may build its modules many times.
var checked sync.Map

var trusted bool

// TrustTranslations makes start-up skip checking the modules' translations, which is
// half of its work. Call it at the start of a program whose tests have checked them all.
func TrustTranslations() { trusted = true }

func (c *Catalogue) addModule(files fs.FS) error {
	found, err := filesIn(files, "messages")
	c.files = append(c.files, found...)
	own := map[string]*i18n.Message{}
	for i := 0; i < len(found) && err == nil; i++ {
		if !found[i].isEnglish() {
			err = c.addTranslation(found[i], own)
			continue
		}
		err = found[i].each(map[string]string{}, func(m *i18n.Message) error {
			if c.english.held[m.ID] != nil {
				return errors.New("two modules have a message with this id")
			}
			c.english.held[m.ID], own[m.ID] = m, m
			return nil
		})
	}
	return err
}

func (c *Catalogue) addTranslation(f file, originals map[string]*i18n.Message) error {
	t := c.tongueOf(f.tag)
	t.files = append(t.files, f)
	files, fixed := f.fs.(embed.FS)
	if fixed && trusted && files != common { // That has the language's name.
		return nil
	}
	if fixed {
		if name, passed := checked.Load(f); passed {
			t.Name = cmp.Or(name.(string), t.Name)
			return nil
		}
	}
	var name string
	err := f.each(map[string]string{}, func(m *i18n.Message) error {
		if m.ID == nameID {
			name, t.Name = m.Other, m.Other
		}
		return checkAgainst(originals[m.ID], m)
	})
	if fixed && err == nil {
		checked.Store(f, name)
	}
	return err
}

func (c *Catalogue) addOwn(folder fs.FS) error {
	found, err := filesIn(folder, ".")
	originals, seen := maps.Clone(c.english.held), map[*tongue]map[string]string{}
	for i := 0; i < len(found) && err == nil; i++ {
		t := c.tongueOf(found[i].tag)
		if seen[t] == nil {
			seen[t] = map[string]string{}
		}
		err = found[i].each(seen[t], func(m *i18n.Message) error {
			if t.held[m.ID] = m; !strings.HasPrefix(m.ID, ownPrefix) {
				return checkAgainst(originals[m.ID], m)
			}
			// A template that names it is shown in every language.
			c.english.held[m.ID] = cmp.Or(c.english.held[m.ID], m)
			return nil
		})
	}
	return err
}

// offer settles which languages people get, and what each falls back on.
func (c *Catalogue) offer(names []string) error {
	var tags []string
	for i, t := range c.known {
		if m := t.held[nameID]; m != nil {
			t.Name = m.Other
		}
		if j := slices.IndexFunc(c.known[:i], func(o *tongue) bool { return baseOf(o.tag) == baseOf(t.tag) && scriptOf(o.tag) == scriptOf(t.tag) }); j >= 0 {
			t.fallback = c.known[j]
		}
		tags = append(tags, t.Tag)
	}
	if len(names) == 0 {
		names = slices.Concat(tags[:1], slices.Sorted(slices.Values(tags[1:])))
	}
	var offered []language.Tag
	for _, name := range names {
		tag, err := tagOf(strings.TrimSpace(name))
		i := slices.IndexFunc(c.known, func(t *tongue) bool { return sameLanguage(t.tag, tag) })
		if err != nil || i < 0 {
			return fmt.Errorf("there is no language %q; there are %s", name, strings.Join(tags, ", "))
		}
		if !slices.Contains(c.offered, c.known[i]) {
			c.offered, offered = append(c.offered, c.known[i]), append(offered, c.known[i].tag)
		}
	}
	c.matcher = language.NewMatcher(offered)
	return nil
}

package catalogue

import (
	"errors"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strings"

	"github.com/nicksnyder/go-i18n/v2/i18n"
	"golang.org/x/text/language"
)

// file holds messages of the language that its name ends in, as de.yaml and mail.de.yaml do.
type file struct {
	fs   fs.FS
	path string
	tag  language.Tag
}

// filesIn lists a folder's YAML files, the English ones first.
func filesIn(files fs.FS, folder string) (found []file, err error) {
	entries, err := fs.ReadDir(files, folder)
	if err != nil {
		return nil, err
	}
	var others []file
	for _, entry := range entries {
		name, extension := entry.Name(), path.Ext(entry.Name())
		if name[0] == '.' || !slices.Contains([]string{".yaml", ".yml"}, strings.ToLower(extension)) {
			continue
		}
		stem := strings.TrimSuffix(name, extension)
		tag, err := tagOf(stem[strings.LastIndex(stem, ".")+1:])
		if err != nil {
			return nil, fmt.Errorf("%s: name the file after its language, as in en.yaml or pt-BR.yaml", name)
		}
		if f := (file{files, path.Join(folder, name), tag}); f.isEnglish() {
			found = append(found, f)
		} else {
			others = append(others, f)
		}
	}
	if found = append(found, others...); len(found) == 0 {
		return nil, errors.New("the folder has no file such as en.yaml or de.yaml")
	}
	return found, nil
}

func (f file) isEnglish() bool { return sameLanguage(f.tag, language.English) }

func (f file) messages() ([]*i18n.Message, error) {
	data, err := fs.ReadFile(f.fs, f.path)
	if err != nil {
		return nil, err
	}
	return reader{pluralForms(f.tag)}.parse(data)
}

// each checks the file's messages and calls use for each. seen maps each id that the language has so far to its file.
func (f file) each(seen map[string]string, use func(*i18n.Message) error) error {
	name := path.Base(f.path)
	messages, err := f.messages()
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	for _, m := range messages {
		if err = check(m); seen[m.ID] != "" {
			err = errors.New("this is also in " + seen[m.ID])
		} else if err == nil {
			err = use(m)
		}
		if seen[m.ID] = name; err != nil {
			return fmt.Errorf("%s: %s: %w", name, m.ID, err)
		}
	}
	return nil
}

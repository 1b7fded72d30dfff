package fileio

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"slices"
	"strings"
)

// AddTexts adds the files in a folder to texts by their names.
func AddTexts(texts map[string]string, files fs.FS, folder string) error {
	return eachFile(files, folder, func(name, text string) error {
		if other, twice := texts[name]; twice && other != text {
			return errors.New("two modules have a file of this name")
		}
		texts[name] = text
		return nil
	})
}

// ReplaceTexts replaces entries of texts with the files in an operator's directory.
// A file that replaces nothing is an error, since it is most likely misnamed.
func ReplaceTexts(texts map[string]string, overrides string) error {
	if overrides == "" {
		return nil
	}
	if _, err := os.Stat(overrides); err != nil {
		return err
	}
	return eachFile(os.DirFS(overrides), ".", func(name, text string) error {
		if _, known := texts[name]; !known {
			return errors.New("this replaces nothing; the names are " + strings.Join(slices.Sorted(maps.Keys(texts)), ", "))
		}
		if strings.TrimSpace(text) == "" {
			return errors.New("the file is empty")
		}
		texts[name] = text
		return nil
	})
}

// UnderSetting prefixes each of the errors that err joins with the key of the setting that names their folder.
func UnderSetting(key string, err error) error {
	if err == nil {
		return nil
	}
	joined, several := err.(interface{ Unwrap() []error })
	if !several {
		return fmt.Errorf("%s: %w", key, err)
	}
	var all []error
	for _, one := range joined.Unwrap() {
		all = append(all, UnderSetting(key, one))
	}
	return errors.Join(all...)
}

var lineEndings = strings.NewReplacer("\r\n", "\n", "\r", "\n")

func eachFile(files fs.FS, folder string, use func(name, text string) error) error {
	entries, err := fs.ReadDir(files, folder)
	if err != nil {
		return err
	}
	var faults []error
	for _, entry := range entries {
		name := entry.Name()
		// Editors, file managers and Kubernetes leave files of their own.
		if extension := path.Ext(name); entry.IsDir() || name[0] == '.' || extension != ".txt" && extension != ".html" && extension != ".css" {
			continue
		}
		data, err := fs.ReadFile(files, path.Join(folder, name))
		if err != nil {
			faults = append(faults, err)
			continue
		}
		text, err := DecodeText(data)
		if err == nil {
			err = use(name, strings.TrimLeft(lineEndings.Replace(text), " \t\n"))
		}
		if err != nil {
			faults = append(faults, fmt.Errorf("%s: %w", name, err))
		}
	}
	return errors.Join(faults...)
}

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

// Overlay returns by name the files in folder of each of builtIn, with those in the
// directory overrides in their place. A file there that replaces nothing is an
// error, since it is most likely misnamed.
func Overlay(builtIn []fs.FS, folder, overrides string) (map[string]string, error) {
	texts := map[string]string{}
	for _, files := range builtIn {
		err := eachFile(files, folder, func(name, text string) error {
			if _, twice := texts[name]; twice {
				return errors.New("two modules have a file of this name")
			}
			texts[name] = text
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	if overrides == "" {
		return texts, nil
	}
	if _, err := os.Stat(overrides); err != nil {
		return nil, err
	}
	return texts, eachFile(os.DirFS(overrides), ".", func(name, text string) error {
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

var lineEndings = strings.NewReplacer("\r\n", "\n", "\r", "\n")

func eachFile(files fs.FS, folder string, use func(name, text string) error) error {
	entries, err := fs.ReadDir(files, folder)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		name := entry.Name()
		// Editors, file managers and Kubernetes leave files of their own.
		if extension := path.Ext(name); entry.IsDir() || name[0] == '.' || extension != ".txt" && extension != ".html" && extension != ".css" {
			continue
		}
		data, err := fs.ReadFile(files, path.Join(folder, name))
		if err != nil {
			return err
		}
		text, err := DecodeText(data)
		if err == nil {
			err = use(name, strings.TrimLeft(lineEndings.Replace(text), " \t\n"))
		}
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	return nil
}

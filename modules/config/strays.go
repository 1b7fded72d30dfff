package config

import (
	"io"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/viper"

	"github.com/latchkey/latchkey/internal/fileio"
)

const (
	dotEnv       = ".env"
	maxStraySize = 1 << 20
)

// stray is a file that is not read, and that may hold settings for Latchkey. Its values are not kept.
type stray struct {
	path string
	// ours is true if the file's name alone shows that it is for Latchkey. Otherwise its keys decide, which for a .env file are variables.
	ours bool
	keys []string
}

var (
	strayName = regexp.MustCompile(`(?i)^(config|configuration|settings|latchkey)\.(ya?ml|json|toml)(\.txt)?$`)
	ourName   = regexp.MustCompile(`(?i)^(config\.ya?ml|latchkey\.)`)
	// envLine matches a variable that is given a value.
	envLine = regexp.MustCompile(`(?m)^[ \t]*(?:export[ \t]+)?(` + envPrefix + `\w+)[ \t]*=[ \t]*["']?[^\s"']`)
)

// findStrays is for a process that has found no settings file.
func findStrays() (strays []stray) {
	for _, folder := range []string{".", "configs", "config"} {
		entries, _ := os.ReadDir(folder) // What cannot be read only spares a warning.
		for _, entry := range entries {
			s, name := stray{path: path.Join(folder, entry.Name())}, strayName.FindStringSubmatch(entry.Name())
			if name == nil && entry.Name() != dotEnv {
				continue
			}
			// Reading a pipe, which some password managers put here, would wait for ever.
			if info, err := os.Stat(s.path); err != nil || !info.Mode().IsRegular() {
				continue
			}
			if name == nil {
				s.keys = unsetVariables(strayText(s.path))
			} else if s.ours = ourName.MatchString(name[0]); !s.ours {
				s.keys = keysIn(strayText(s.path), strings.ToLower(name[2]))
			}
			strays = append(strays, s)
		}
	}
	return strays
}

// strayText returns "" for a file that cannot be read as text.
func strayText(path string) string {
	file, err := os.Open(path) //nolint:gosec // It is in the working folder, and none of it is shown.
	if err != nil {
		return ""
	}
	defer file.Close()
	data, _ := io.ReadAll(io.LimitReader(file, maxStraySize))
	text, _ := fileio.DecodeText(data)
	return text
}

func keysIn(text, format string) []string {
	v := viper.New()
	if v.SetConfigType(format); v.ReadConfig(strings.NewReader(text)) != nil {
		return nil
	}
	return v.AllKeys()
}

func unsetVariables(text string) (names []string) {
	for _, line := range envLine.FindAllStringSubmatch(text, -1) {
		if _, set := os.LookupEnv(line[1]); !set && !strings.HasPrefix(line[1], envPrefix+"TEST_") {
			names = append(names, line[1])
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// doubtStrays needs every setting to have been declared, to tell our files from another program's.
func (c *Config) doubtStrays() (warnings []string) {
	for _, s := range c.strays {
		switch {
		case path.Base(s.path) == dotEnv:
			if names := c.ourVariables(s.keys); len(names) > 0 {
				warnings = append(warnings, s.path+" is not read, and the environment lacks its "+strings.Join(names, ", ")+
					"; export the file's variables, or move the settings to ./config.yaml")
			}
		case !s.ours && !c.areMostlyOurs(s.keys):
		case strings.Contains(strings.ToLower(s.path), ".toml"):
			warnings = append(warnings, s.path+" is not read; write its settings as YAML in ./config.yaml")
		default: // JSON is YAML too.
			warnings = append(warnings, s.path+" is not read; name it with --config, or move it to ./config.yaml")
		}
	}
	return warnings
}

// ourVariables leaves out those that look like no setting, such as a LATCHKEY_VERSION for Compose.
func (c *Config) ourVariables(names []string) []string {
	env := envLayer(envPrefix, nil)
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool {
		return name != fileVariable && c.scopeOf(env, name) == "" && c.guess(env, name) == ""
	})
}

// areMostlyOurs requires half of the keys to be ours, because many programs have an app.name or a database.url.
func (c *Config) areMostlyOurs(keys []string) bool {
	file, ours := newLayer(), 0
	for _, key := range keys {
		declared := slices.ContainsFunc(c.resolved, func(s resolved) bool { return key == s.key || s.secret && key == s.key+fileSuffix })
		if declared || slices.ContainsFunc(c.maps, func(name string) bool { return file.within(name, key) }) {
			ours++
		}
	}
	return ours > 0 && 2*ours >= len(keys)
}

// isSameFile is false if either is missing.
func isSameFile(a, b string) bool {
	first, _ := os.Stat(a)
	second, _ := os.Stat(b)
	return os.SameFile(first, second)
}

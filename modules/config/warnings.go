package config

import (
	"fmt"
	"slices"
)

// Warn records a setting that works, but is probably a mistake. A module calls it from Setup,
// with a sentence that names the setting and says how to mend it.
func (c *Config) Warn(format string, args ...any) {
	c.warnings = append(c.warnings, fmt.Sprintf(format, args...))
}

// Warnings returns what is probably a mistake, once the application is built.
func (c *Config) Warnings() []string { return slices.Clone(c.warnings) }

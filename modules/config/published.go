package config

import (
	"reflect"

	"github.com/spf13/viper"
)

// published records, by key, what builds have put into a viper instance. Viper cannot undo a write,
// and a later build must not take an earlier one's results for values that the program gave.
type published map[string]overwrite

type overwrite struct {
	held any // the program's value, or nil
	put  any
}

// programValues returns what v would hold if no build had written to it.
func (p published) programValues(v *viper.Viper) map[string]any {
	values := map[string]any{}
	for _, key := range v.AllKeys() {
		held := v.Get(key)
		if earlier, ours := p[key]; !ours || !reflect.DeepEqual(held, earlier.put) {
			values[key] = held
		} else if earlier.held != nil {
			values[key] = earlier.held
		}
	}
	return values
}

// notePublished follows every write to the viper instance.
func (c *Config) notePublished(keys ...string) {
	for _, key := range keys {
		c.published[key] = overwrite{held: c.programValues[key], put: c.viper.Get(key)}
	}
}

package config

import (
	"fmt"
	"maps"
	"os"
	"reflect"
	"strings"

	"github.com/spf13/viper"
)

// sectionLayers reads one section of a viper instance that belongs to another program: first
// the variables that the instance would read, and then whatever else it holds. It changes nothing there.
func sectionLayers(v *viper.Viper, section string) ([]*layer, error) {
	// A plain value here, such as an environment variable of that name, would hide every key below it.
	if held := v.Get(section); held != nil && reflect.TypeOf(held).Kind() != reflect.Map {
		return nil, fmt.Errorf("%s is a section of settings, and takes no value of its own", section)
	}
	env, held := sectionEnv(v, section), newLayer()
	held.prefix, held.owned = section+".", true
	// Viper does not list a key that only the environment has, under a replacer that may be unlike ours.
	held.ask = func(key string) *value { return sectionValue(v.Get(key)) }
	for _, key := range v.AllKeys() {
		rest, ours := strings.CutPrefix(key, held.prefix)
		if !ours {
			continue
		}
		held.values[key] = sectionValue(v.Get(key))
		// Where they differ, viper.Set or a flag has won over the variable.
		if variable := env.values[env.spell(rest)]; variable != nil && variable.text != held.values[key].text {
			delete(env.values, env.spell(rest))
		}
	}
	return []*layer{env, held}, nil
}

// sectionEnv lists the section's variables, which viper cannot. That is how a map's
// entry is found that only the environment names, and a variable that is misspelt.
func sectionEnv(v *viper.Viper, section string) *layer {
	prefix := envSpelling(section + ".")
	if own := v.GetEnvPrefix(); own != "" {
		prefix = envSpelling(own+".") + prefix
	}
	l := envLayer(prefix, os.Environ())
	l.owned = prefix != envPrefix // Latchkey's own prefix also has variables that are no settings.
	maps.DeleteFunc(l.values, func(name string, _ *value) bool {
		return v.Get(section+"."+strings.TrimPrefix(name, prefix)) == nil // The instance does not read it.
	})
	return l
}

func sectionValue(held any) *value {
	v := heldValue(held)
	v.origin = "the application's settings"
	return v
}

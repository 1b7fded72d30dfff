package main

import (
	"fmt"
	"go/types"
	"maps"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/exp/apidiff"
)

func internal(path string) bool { return slices.Contains(strings.Split(path, "/"), "internal") }

// subject finds the name that a message of apidiff is about, as in "(*Call).Header: removed".
var subject = regexp.MustCompile(`^[(*]*(\w+)`)

// breaks lists apidiff's incompatible changes to the public packages. apidiff
// knows another package's type only by its name, so the internal types that a
// program can get hold of are compared too, apart from those listed as rewired.
func breaks(released, today tree, rewired []string) (found []string) {
	exposed := exposedTypes(released)
	for _, path := range slices.Sorted(maps.Keys(released)) {
		before, now := released[path], today[path]
		switch {
		case internal(path) && len(exposed[before]) == 0:
			continue
		case now == nil:
			found = append(found, path+": the package is gone")
			continue
		}
		for _, change := range apidiff.Changes(before, now).Changes {
			if change.Compatible {
				continue
			}
			if !internal(path) {
				found = append(found, path+": "+change.Message)
				continue
			}
			name := subject.FindStringSubmatch(change.Message)[1]
			if through := exposed[before][name]; through != "" && !slices.Contains(rewired, path+"."+name) {
				found = append(found, fmt.Sprintf("%s: %s (programs reach it through %s; if it is only wiring, list %[1]s.%[4]s in gonames/rewired.go)",
					path, change.Message, through, name))
			}
		}
	}
	return found
}

// exposure maps each type that a program can get hold of, by package and name,
// to a public name that leads there.
type exposure map[*types.Package]map[string]string

func exposedTypes(t tree) exposure {
	w := walker{own: slices.Collect(maps.Values(t)), found: exposure{}}
	for _, path := range slices.Sorted(maps.Keys(t)) {
		for _, name := range t[path].Scope().Names() {
			if object := t[path].Scope().Lookup(name); object.Exported() && !internal(path) {
				w.through = t[path].Name() + "." + name
				w.walk(object.Type())
			}
		}
	}
	return w.found
}

type walker struct {
	own     []*types.Package
	found   exposure
	through string
}

func (w *walker) walk(t types.Type) {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		w.named(t)
	case *types.Map:
		w.walk(t.Key())
		w.walk(t.Elem())
	case interface{ Elem() types.Type }:
		w.walk(t.Elem())
	case *types.Signature:
		for v := range t.Params().Variables() {
			w.walk(v.Type())
		}
		for v := range t.Results().Variables() {
			w.walk(v.Type())
		}
	case *types.Struct:
		for field := range t.Fields() {
			if field.Exported() || field.Embedded() {
				w.walk(field.Type())
			}
		}
	case *types.Interface:
		for method := range t.Methods() {
			if method.Exported() {
				w.walk(method.Type())
			}
		}
	}
}

func (w *walker) named(t *types.Named) {
	for argument := range t.TypeArgs().Types() {
		w.walk(argument)
	}
	pkg, name := t.Obj().Pkg(), t.Obj().Name()
	if !slices.Contains(w.own, pkg) || w.found[pkg][name] != "" {
		return
	}
	if w.found[pkg] == nil {
		w.found[pkg] = map[string]string{}
	}
	w.found[pkg][name] = w.through
	w.walk(t.Origin().Underlying())
	for method := range t.Origin().Methods() {
		if method.Exported() {
			w.walk(method.Type())
		}
	}
}

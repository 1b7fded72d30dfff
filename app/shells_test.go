package app_test

import (
	"errors"
	"go/ast"
	"go/token"
	"go/types"
	"path"
	"strings"
	"testing"
)

// The shells keep the Params fields of the first release, in deprecated.go, and otherwise know no feature.
func TestShellsUseNoFeature(t *testing.T) {
	t.Parallel()
	table, code := readLayers(t), readSource(t)
	isFeature := func(module string) bool { return module != "" && table.of(module).layer == "Features" }
	deprecated := map[string]map[token.Pos]bool{}
	for folder, files := range code.folders {
		shell := moduleOf(folder)
		if shell == "" || table.of(shell).layer != "Shells" {
			continue
		}
		for _, file := range files {
			if code.nameOf(file) == "modules/"+shell+"/deprecated.go" {
				deprecated[folder] = deprecatedFields(file, isFeature)
				continue
			}
			for other, way := range code.imports(file) {
				if isFeature(other) {
					t.Errorf("%s, which is a feature; have the feature declare its part through pagekit", way)
				}
			}
		}
	}
	for _, folder := range []string{"modules/pages", "modules/console"} {
		if len(deprecated[folder]) == 0 {
			t.Errorf("%s/deprecated.go declares no deprecated field", folder)
		}
		for name, object := range code.uses(folder) {
			if at := code.positions.Position(name.Pos()); deprecated[folder][object.Pos()] && path.Base(at.Filename) != "deprecated.go" {
				t.Errorf("%s uses the deprecated field %s", at, name.Name)
			}
		}
	}
}

// deprecatedFields returns where a file declares the fields that are marked so, or whose type is a feature's.
func deprecatedFields(file *ast.File, isFeature func(string) bool) map[token.Pos]bool {
	features := map[string]bool{}
	for _, spec := range file.Imports {
		module := moduleOf(strings.TrimPrefix(strings.Trim(spec.Path.Value, `"`), modulePath))
		features[module] = isFeature(module)
	}
	fields := map[token.Pos]bool{}
	for node := range ast.Preorder(file) {
		structure, ok := node.(*ast.StructType)
		if !ok {
			continue
		}
		for _, field := range structure.Fields.List {
			from, _, _ := strings.Cut(strings.TrimLeft(types.ExprString(field.Type), "*[]"), ".")
			for _, name := range field.Names {
				if features[from] || strings.Contains(field.Doc.Text()+field.Comment.Text(), "Deprecated:") {
					fields[name.Pos()] = true
				}
			}
		}
	}
	return fields
}

// uses returns what the names in a folder refer to.
func (s source) uses(folder string) map[*ast.Ident]types.Object {
	info := &types.Info{Uses: map[*ast.Ident]types.Object{}}
	s.check(folder, info)
	return info.Uses
}

func (s source) check(folder string, info *types.Info) *types.Package {
	// Errors are expected, since Import leaves most packages out.
	checked, _ := (&types.Config{Importer: s, Error: func(error) {}}).Check(modulePath+folder, s.positions, s.folders[folder], info)
	return checked
}

// Import reads only kit, which is enough to follow Params() to a field, and spares compiling anything.
func (s source) Import(name string) (*types.Package, error) {
	if name != modulePath+"modules/kit" {
		return nil, errors.ErrUnsupported
	}
	return s.check("modules/kit", nil), nil
}

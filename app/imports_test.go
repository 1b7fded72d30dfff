package app_test

import (
	"cmp"
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"maps"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"

	. "github.com/latchkey/latchkey/internal/apptest"
)

const modulePath = "github.com/latchkey/latchkey/"

// place is a row of the table of layers. Rows count from the top.
type place struct {
	layer string
	row   int
}

// layers is the table in docs/architecture.md, by module. "" stands for every module that it does not name.
type layers map[string]place

func readLayers(t *testing.T) layers {
	text, err := os.ReadFile("../docs/architecture.md")
	Must(t, err)
	_, table, _ := strings.Cut(string(text), "| Layer | Module | Owns |\n|---|---|---|\n")
	table, _, _ = strings.Cut(table, "\n\n")
	found, layer, quoted := layers{}, "", regexp.MustCompile("`(\\w+)`")
	for row, line := range strings.Split(table, "\n") {
		cells := strings.Split(line, "|")
		if len(cells) < 4 {
			t.Fatalf("%q is no row of the table of layers", line)
		}
		if name := strings.TrimSpace(cells[1]); name != "" {
			if layer = name; layer == "Features" {
				found[""] = place{layer, row}
			}
		}
		for _, match := range quoted.FindAllStringSubmatch(cells[2], -1) {
			if _, twice := found[match[1]]; twice {
				t.Errorf("the table of layers names %s twice", match[1])
			}
			found[match[1]] = place{layer, row}
		}
	}
	Equal(t, "the layer of a module that the table does not name", found[""].layer, "Features")
	return found
}

func (l layers) of(module string) place {
	if p, named := l[module]; named {
		return p
	}
	return l[""]
}

// source is the code under modules/ and internal/, without tests, by folder.
type source struct {
	positions *token.FileSet
	folders   map[string][]*ast.File
}

func readSource(t *testing.T) source {
	s, root := source{token.NewFileSet(), map[string][]*ast.File{}}, os.DirFS("..")
	for _, top := range []string{"modules", "internal"} {
		Must(t, fs.WalkDir(root, top, func(name string, _ fs.DirEntry, err error) error {
			if err != nil || path.Ext(name) != ".go" || strings.HasSuffix(name, "_test.go") || strings.Contains(name, "/testdata/") {
				return err
			}
			text, err := fs.ReadFile(root, name)
			if err != nil {
				return err
			}
			file, err := parser.ParseFile(s.positions, name, text, parser.ParseComments|parser.SkipObjectResolution)
			s.folders[path.Dir(name)] = append(s.folders[path.Dir(name)], file)
			return err
		}))
	}
	return s
}

func (s source) nameOf(file *ast.File) string { return s.positions.File(file.Pos()).Name() }

// moduleOf returns the module that a folder is part of, or "".
func moduleOf(folder string) string {
	rest, inModules := strings.CutPrefix(folder, "modules/")
	if !inModules {
		return ""
	}
	module, _, _ := strings.Cut(rest, "/")
	return module
}

// imports returns the modules that a file imports, itself or through internal packages, each with the way there.
// A package that is neither a module nor internal, such as app, is returned under its own path.
func (s source) imports(file *ast.File) map[string]string {
	ways, seen := map[string]string{}, map[string]bool{}
	var follow func(*ast.File, string)
	follow = func(file *ast.File, way string) {
		for _, spec := range file.Imports {
			folder, ours := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), modulePath)
			if !ours || seen[folder] {
				continue
			}
			seen[folder] = true
			if !strings.HasPrefix(folder, "internal/") {
				ways[cmp.Or(moduleOf(folder), folder)] = way + " imports " + folder
				continue
			}
			for _, inner := range s.folders[folder] {
				follow(inner, way+" imports "+folder+", which")
			}
		}
	}
	follow(file, s.nameOf(file))
	return ways
}

func TestImportsPointDownTheLayers(t *testing.T) {
	t.Parallel()
	table, code, checked := readLayers(t), readSource(t), 0
	for _, folder := range slices.Sorted(maps.Keys(code.folders)) {
		module := moduleOf(folder)
		if module == "" {
			continue
		}
		for _, file := range code.folders[folder] {
			for other, way := range code.imports(file) {
				outside := code.folders["modules/"+other] == nil
				if checked++; outside || other != module && table.of(other).row <= table.of(module).row {
					t.Errorf("%s, but docs/architecture.md does not have %s below %s", way, other, module)
				}
			}
		}
	}
	if checked < 500 {
		t.Errorf("only %d imports were found", checked)
	}
}

package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// tree holds a module's packages, by their path within it.
type tree map[string]*types.Package

// listed is a package as go list describes it.
type listed struct {
	ImportPath, Name, Dir string
	GoFiles               []string
	ImportMap             map[string]string
	Module                struct {
		Path string
		Main bool
	}
}

// load reads declarations from source and compiles nothing, so an old release
// costs seconds even when today's tree shares none of its dependencies.
func load(folder string) (tree, error) {
	list := exec.Command("go", "list", "-deps", "-json=ImportPath,Name,Dir,GoFiles,ImportMap,Module", "./...")
	list.Dir, list.Stderr, list.Env = folder, os.Stderr, append(os.Environ(), "CGO_ENABLED=0")
	out, err := list.Output()
	if err != nil {
		return nil, fmt.Errorf("cannot list the packages of %s: %w", folder, err)
	}
	own, all, files := tree{}, map[string]*types.Package{"unsafe": types.Unsafe}, token.NewFileSet()
	// Each package is listed after those that it imports.
	for decoder := json.NewDecoder(bytes.NewReader(out)); decoder.More(); {
		var p listed
		if err := decoder.Decode(&p); err != nil {
			return nil, err
		}
		if p.ImportPath == "unsafe" || p.Name == "main" || len(p.GoFiles) == 0 {
			continue
		}
		if all[p.ImportPath], err = p.check(files, all); err != nil {
			return nil, err
		}
		if p.Module.Main {
			own[cmp.Or(strings.Trim(strings.TrimPrefix(p.ImportPath, p.Module.Path), "/"), ".")] = all[p.ImportPath]
		}
	}
	if len(own) == 0 {
		return nil, fmt.Errorf("%s has no package that a program can import", folder)
	}
	return own, nil
}

func (p listed) check(files *token.FileSet, known map[string]*types.Package) (*types.Package, error) {
	var parsed []*ast.File
	for _, name := range p.GoFiles {
		file, err := parser.ParseFile(files, filepath.Join(p.Dir, name), nil, parser.SkipObjectResolution)
		if err != nil {
			return nil, err
		}
		parsed = append(parsed, file)
	}
	config := types.Config{IgnoreFuncBodies: true, Importer: importer{known, p.ImportMap}}
	return config.Check(p.ImportPath, files, parsed, nil)
}

type importer struct {
	known    map[string]*types.Package
	vendored map[string]string
}

func (i importer) Import(path string) (*types.Package, error) {
	if p := i.known[cmp.Or(i.vendored[path], path)]; p != nil {
		return p, nil
	}
	return nil, fmt.Errorf("go list did not name %s", path)
}

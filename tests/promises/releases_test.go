package promises

import (
	"encoding/json"
	"flag"
	"os"
	"path/filepath"
	"testing"

	. "github.com/latchkey/latchkey/internal/apptest"
)

// root is the folder of the main module.
const root = "../.."

var recordAs = flag.String("record", "", "record this checkout in testdata, under the id of its commit")

// release is the id of a released commit.
type release string

// eachRelease runs test for every folder of testdata.
func eachRelease(t *testing.T, test func(*testing.T, release)) {
	t.Helper()
	folders, err := os.ReadDir("testdata")
	Must(t, err)
	if len(folders) == 0 {
		t.Fatal("testdata holds no release")
	}
	for _, folder := range folders {
		t.Run(folder.Name(), func(t *testing.T) { test(t, release(folder.Name())) })
	}
}

// recording skips a test unless a release is being recorded.
func recording(t *testing.T) release {
	t.Helper()
	if *recordAs == "" {
		t.Skip("it runs only with -record")
	}
	return release(*recordAs)
}

func (r release) path(name string) string { return filepath.Join("testdata", string(r), name) }

func (r release) read(t *testing.T, name string) []byte {
	t.Helper()
	return readFile(t, r.path(name))
}

func (r release) readJSON(t *testing.T, name string, into any) {
	t.Helper()
	Must(t, json.Unmarshal(r.read(t, name), into))
}

// write never replaces a file, so later code cannot be recorded over a release by mistake.
func (r release) write(t *testing.T, name string, data []byte) {
	t.Helper()
	if _, err := os.Stat(r.path(name)); err == nil {
		t.Fatalf("%s has been recorded already", r.path(name))
	}
	Must(t, os.MkdirAll(filepath.Dir(r.path(name)), 0o750))
	Must(t, os.WriteFile(r.path(name), data, 0o600))
}

func (r release) writeJSON(t *testing.T, name string, value any) {
	t.Helper()
	data, err := json.MarshalIndent(value, "", " ")
	Must(t, err)
	r.write(t, name, append(data, '\n'))
}

// report fails the test with each broken promise.
func (r release) report(t *testing.T, breaks []string) {
	t.Helper()
	for _, broken := range breaks {
		t.Errorf("release %s: %s", r, broken)
	}
}

func readFile(t *testing.T, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	Must(t, err)
	return data
}

// glob returns the files that match, of which there must be some.
func glob(t *testing.T, pattern string) []string {
	t.Helper()
	found, err := filepath.Glob(pattern)
	if err != nil || len(found) == 0 {
		t.Fatalf("no file matches %s (%v)", pattern, err)
	}
	return found
}

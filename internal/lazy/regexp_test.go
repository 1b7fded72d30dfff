package lazy

import (
	"io/fs"
	"os"
	"regexp"
	"strings"
	"testing"
)

// A mistake in one would otherwise show only at its first use.
func TestEveryExpressionCompiles(t *testing.T) {
	call, root, found := regexp.MustCompile("lazy\\.Regexp\\((?:`([^`]*)`\\))?"), os.DirFS("../.."), 0
	for _, folder := range []string{"modules", "internal"} {
		err := fs.WalkDir(root, folder, func(name string, _ fs.DirEntry, err error) error {
			if err != nil || !strings.HasSuffix(name, ".go") {
				return err
			}
			text, err := fs.ReadFile(root, name)
			for _, match := range call.FindAllStringSubmatch(string(text), -1) {
				if found++; Regexp(match[1])().String() == "" {
					t.Errorf("%s: give the expression as one raw string", name)
				}
			}
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	if found < 20 {
		t.Errorf("only %d expressions were found", found)
	}
}

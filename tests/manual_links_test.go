package tests

import (
	"cmp"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	. "github.com/latchkey/latchkey/internal/apptest"
)

// readFile takes a path from the repository's root.
func readFile(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile("../" + name)
	Must(t, err)
	return strings.ReplaceAll(string(text), "\r\n", "\n")
}

// filesLike returns the paths, from the repository's root, that match any of the patterns.
func filesLike(t *testing.T, patterns ...string) (names []string) {
	t.Helper()
	for _, pattern := range patterns {
		found, err := filepath.Glob("../" + pattern)
		Must(t, err)
		if len(found) == 0 {
			t.Fatalf("no file matches %s", pattern)
		}
		for _, name := range found {
			names = append(names, strings.TrimPrefix(filepath.ToSlash(name), "../"))
		}
	}
	return names
}

func manualPages(t *testing.T) []string {
	t.Helper()
	return filesLike(t, "*.md", "docs/*.md", "docs/*/*.md", "examples/*/README.md")
}

// sourceFiles returns the product's Go files, without its tests.
func sourceFiles(t *testing.T) (names []string) {
	t.Helper()
	for _, folder := range []string{"app", "internal", "modules", "verify"} {
		Must(t, filepath.WalkDir("../"+folder, func(name string, _ os.DirEntry, err error) error {
			if strings.HasSuffix(name, ".go") && !strings.HasSuffix(name, "_test.go") && !strings.Contains(name, "apptest") {
				names = append(names, strings.TrimPrefix(filepath.ToSlash(name), "../"))
			}
			return err
		}))
	}
	return names
}

var (
	codeBlock   = regexp.MustCompile("(?ms)^ *```(\\w*)\n(.*?)^ *```$")
	codeSpan    = regexp.MustCompile("`[^`\n]*`")
	headingLine = regexp.MustCompile(`(?m)^#+ (.*)$`)
	punctuation = regexp.MustCompile(`[^\p{L}\p{N} _-]`)
	linkTarget  = regexp.MustCompile(`\]\(([^)\s]+)\)|(?:src|href)="([^"]+)"`)
)

// anchorOf returns the anchor that GitHub gives a heading.
func anchorOf(heading string) string {
	return strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(heading), ""), " ", "-")
}

func anchorsOf(text string) (anchors []string) {
	seen := map[string]int{}
	for _, match := range headingLine.FindAllStringSubmatch(codeBlock.ReplaceAllString(text, ""), -1) {
		anchor := anchorOf(match[1])
		if seen[anchor]++; seen[anchor] > 1 {
			anchor = fmt.Sprint(anchor, "-", seen[anchor]-1)
		}
		anchors = append(anchors, anchor)
	}
	return anchors
}

// link leads to a file of the repository, which is named from its root.
type link struct{ written, file, anchor string }

// linksOf leaves out links to other sites, which a test must not depend on.
func linksOf(t *testing.T, page string) (links []link) {
	t.Helper()
	prose := codeSpan.ReplaceAllString(codeBlock.ReplaceAllString(readFile(t, page), ""), "")
	for _, match := range linkTarget.FindAllStringSubmatch(prose, -1) {
		written := cmp.Or(match[1], match[2])
		if file, anchor, _ := strings.Cut(written, "#"); !strings.Contains(file, ":") {
			links = append(links, link{written, path.Join(path.Dir(page), cmp.Or(file, path.Base(page))), anchor})
		}
	}
	return links
}

func TestManualLinksLeadSomewhere(t *testing.T) {
	t.Parallel()
	anchors := map[string][]string{}
	for _, page := range manualPages(t) {
		anchors[page] = anchorsOf(readFile(t, page))
	}
	for page := range anchors {
		for _, l := range linksOf(t, page) {
			if _, err := os.Stat("../" + l.file); err != nil || l.anchor != "" && !slices.Contains(anchors[l.file], l.anchor) {
				t.Errorf("%s: %s leads nowhere", page, l.written)
			}
		}
	}
	mention := regexp.MustCompile(`docs/[\w/-]+\.md`)
	for _, name := range append(sourceFiles(t), filesLike(t, "configs/*.yaml", "bench/*.go")...) {
		for _, page := range mention.FindAllString(readFile(t, name), -1) {
			if anchors[page] == nil {
				t.Errorf("%s names %s, which does not exist", name, page)
			}
		}
	}
}

func TestManualIndexHasEveryPage(t *testing.T) {
	t.Parallel()
	links := linksOf(t, "docs/README.md")
	for _, page := range filesLike(t, "docs/*/*.md") {
		if !slices.ContainsFunc(links, func(l link) bool { return l.file == page }) {
			t.Errorf("docs/README.md has no link to %s", page)
		}
	}
}

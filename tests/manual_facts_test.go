package tests

import (
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	. "github.com/latchkey/latchkey/internal/apptest"
)

// captured returns the first group of each match, sorted and without repeats.
func captured(pattern, text string) (found []string) {
	for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(text, -1) {
		found = append(found, match[1])
	}
	slices.Sort(found)
	return slices.Compact(found)
}

func wholeSource(t *testing.T) string {
	t.Helper()
	var source strings.Builder
	for _, name := range sourceFiles(t) {
		source.WriteString(readFile(t, name))
	}
	return source.String()
}

func TestManualWritesRealRoutesInFull(t *testing.T) {
	t.Parallel()
	routes := routesOf(stockDocument(t))
	exists := func(method, path string) bool {
		return slices.ContainsFunc(routes, func(r route) bool { return r.method == method && r.pattern.MatchString(path) })
	}
	for _, page := range manualPages(t) {
		for _, mention := range captured("`((?:GET|POST|PUT|DELETE) /[\\w/{}<>:.-]*)[`?]", readFile(t, page)) {
			switch method, path, _ := strings.Cut(mention, " "); {
			case page == "docs/reference/other-apis.md" && !strings.HasPrefix(path, "/apis/"): // It has other products' routes.
			case strings.HasPrefix(path, "/apis/v1/greeting"), strings.HasPrefix(path, "/apis/v1/patient"): // These belong to examples.
			case exists(method, "/apis/v1"+path):
				t.Errorf("%s: %s lacks /apis/v1", page, mention)
			case strings.HasPrefix(path, "/apis/v1/") && !exists(method, path):
				t.Errorf("%s: there is no route %s", page, mention)
			}
		}
	}
}

func TestManualSaysWhereTheTokenComesFrom(t *testing.T) {
	t.Parallel()
	used, filled := regexp.MustCompile(`\$TOKEN\b`), regexp.MustCompile(`\bTOKEN=|#get-a-token\)`)
	for _, page := range manualPages(t) {
		if text := readFile(t, page); used.MatchString(text) && !filled.MatchString(text) {
			t.Errorf("%s uses $TOKEN, and neither sets it nor links to api.md#get-a-token", page)
		}
	}
}

func TestManualExplainsEveryErrorCode(t *testing.T) {
	t.Parallel()
	// No route declares this one, since it is for a method that has no route.
	codes := map[string]bool{"METHOD_NOT_ALLOWED": true}
	for _, r := range routesOf(stockDocument(t)) {
		for _, each := range r.errors() {
			for _, code := range each.codes {
				codes[code] = true
			}
		}
	}
	Equal(t, "the codes in errors.md", captured("(?m)^\\| `([A-Z_]+)` \\|", readFile(t, "docs/reference/errors.md")), slices.Sorted(maps.Keys(codes)))
}

func TestManualListsEveryMetric(t *testing.T) {
	t.Parallel()
	names := captured(`Name: "(latchkey_\w+[a-z])"`, wholeSource(t))
	for _, pool := range captured(`add\("(\w+)"`, readFile(t, "modules/database/pools.go")) {
		names = append(names, "latchkey_db_"+pool)
	}
	slices.Sort(names)
	Equal(t, "the metrics in metrics.md", captured("(?m)^\\| `(latchkey_\\w+)`", readFile(t, "docs/reference/metrics.md")), names)
}

// A reader finds an entry by searching for the message, so the page must follow when one is reworded.
func TestTroubleshootingQuotesRealMessages(t *testing.T) {
	t.Parallel()
	source := wholeSource(t)
	quotations := captured(`(?m)^> (.*)$`, readFile(t, "docs/run/troubleshooting.md"))
	if len(quotations) == 0 {
		t.Fatal("the page quotes no message")
	}
	for _, quotation := range quotations {
		for piece := range strings.SplitSeq(quotation, "…") {
			piece = strings.Trim(piece, " :;,")
			if escaped := strconv.Quote(piece); !strings.Contains(source, piece) && !strings.Contains(source, escaped[1:len(escaped)-1]) {
				t.Errorf("no message has %q", piece)
			}
		}
	}
}

package tests

import (
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"testing"

	"github.com/go-rod/rod/lib/proto"

	. "github.com/latchkey/latchkey/internal/apptest"
)

var axeSource = sync.OnceValues(func() ([]byte, error) {
	folder, err := installed("axe")
	if err != nil {
		return nil, err
	}
	return os.ReadFile(filepath.Join(folder, "node_modules", "axe-core", "axe.min.js"))
})

// The tags of axe's rules. Mail has no landmarks, for which its best practices would ask.
const (
	wcag          = `"wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"`
	bestPractices = wcag + `, "best-practice"`
)

// findings returns what axe has against the page as it stands, and whether it is wider than the window.
func (b *tab) findings(tags string) string {
	b.t.Helper()
	source, err := axeSource()
	if err != nil {
		Missing(b.t, "npm cannot install axe-core: "+err.Error())
	}
	if b.ask("typeof axe") != "object" {
		_, err = proto.RuntimeEvaluate{Expression: string(source)}.Call(b)
		Must(b.t, err)
	}
	return b.MustEval(`async () => {
		const { violations } = await axe.run({ runOnly: [` + tags + `], resultTypes: ["violations"], preload: false });
		const found = violations.flatMap((v) => v.nodes.map((n) => v.id + ": " + n.html.slice(0, 160) + " " + n.failureSummary));
		return found.concat(document.documentElement.scrollWidth > innerWidth ? "it scrolls sideways" : []).join("\n");
	}`).Str()
}

// audit runs axe in light and dark, at the widths of a phone and a desktop. With -screenshots it also takes pictures.
func (b *tab) audit(name, tags string) {
	b.t.Helper()
	for _, width := range []int{375, 1280} {
		b.MustSetViewport(width, 720, 1, false)
		for _, scheme := range []string{"dark", "light"} {
			Must(b.t, proto.EmulationSetEmulatedMedia{Features: []*proto.EmulationMediaFeature{{Name: "prefers-color-scheme", Value: scheme}}}.Call(b))
			view := fmt.Sprintf("%s-%d-%s", name, width, scheme)
			if found := b.findings(tags); found != "" {
				b.t.Errorf("%s:\n%s", view, found)
			}
			if *screenshots != "" && (width == 375) == (scheme == "dark") {
				b.MustScreenshotFullPage(filepath.Join(*screenshots, view+".png"))
			}
		}
	}
}

func TestBrowserAxeFindsFaults(t *testing.T) {
	Full(t)
	t.Parallel()
	b := openTab(t)
	b.MustSetDocumentContent(`<p style="color: #f5b800; width: 5000px">Pale</p><input>`)
	Contains(t, b.findings(wcag), "color-contrast", "label", "it scrolls sideways")
}

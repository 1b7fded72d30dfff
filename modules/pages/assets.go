package pages

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"mime"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/latchkey/latchkey/internal/color"
	"github.com/latchkey/latchkey/internal/web"
)

const defaultColor = "#4f46e5"

var logoTypes = map[string]string{".png": "image/png", ".jpg": "image/jpeg", ".jpeg": "image/jpeg", ".webp": "image/webp", ".svg": "image/svg+xml"}

func (m *pages) addAssets(stylesheet string) (err error) {
	palette, ok := paletteOf(cmp.Or(m.settings.Color, defaultColor))
	if !ok {
		err = m.BadSetting("color", `a colour such as "#0f766e", not %q`, m.settings.Color)
	}
	err = errors.Join(err, m.AddStyle(palette+stylesheet), m.AddScript())
	if path := m.settings.Logo; path != "" {
		kind := logoTypes[strings.ToLower(filepath.Ext(path))]
		logo, readErr := os.ReadFile(path) //nolint:gosec // The operator names the file.
		if readErr != nil || kind == "" {
			return errors.Join(err, m.BadSetting("logo", "the path of a PNG, JPEG, WebP or SVG file: %v", cmp.Or(readErr, errors.New("this has another ending"))))
		}
		err = errors.Join(err, m.AddAsset("logo", kind, logo))
	}
	err = errors.Join(err, m.addModulesAssets())
	m.Style, m.Logo, m.Script = m.Assets["style.css"], m.Assets["logo"], m.Assets[releasedScript]
	return err
}

// addModulesAssets goes by name, since fx hands the sets over in another order at each start.
func (m *pages) addModulesAssets() (err error) {
	type asset struct {
		name  string
		files fs.FS
	}
	var all []asset
	for _, set := range m.Sets {
		if web.Has(set, "assets") {
			entries, readErr := fs.ReadDir(set.Files, "assets")
			for _, entry := range entries {
				all = append(all, asset{entry.Name(), set.Files})
			}
			err = errors.Join(err, readErr)
		}
	}
	slices.SortFunc(all, func(a, b asset) int { return strings.Compare(a.name, b.name) })
	for _, a := range all {
		content, readErr := fs.ReadFile(a.files, "assets/"+a.name)
		err = errors.Join(err, readErr, m.AddAsset(a.name, cmp.Or(mime.TypeByExtension(filepath.Ext(a.name)), "application/octet-stream"), content))
	}
	return err
}

// paletteOf returns the CSS for a colour, with black or white text on it, whichever contrasts more.
func paletteOf(text string) (string, bool) {
	accent, ok := color.Parse(text)
	return fmt.Sprintf(":root { --accent: %s; --on-accent: %s; }\n", accent, accent.Text()), ok
}

package pages

import (
	"cmp"
	"errors"
	"io/fs"
	"mime"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/latchkey/latchkey/internal/brand"
	"github.com/latchkey/latchkey/internal/color"
	"github.com/latchkey/latchkey/internal/web"
)

// addAssets also records the server's branding in the rule book, since emails use it too.
func (m *pages) addAssets(stylesheet string) (err error) {
	var own brand.Brand
	var ok bool
	if own.Color, ok = color.Parse(cmp.Or(m.settings.Color, brand.DefaultColor.String())); !ok {
		err = m.BadSetting("color", `a colour such as "#0f766e", not %q`, m.settings.Color)
	}
	var logoErr, darkLogoErr error
	own.Logo, logoErr = m.addLogo("logo", m.settings.Logo)
	if own.DarkLogo, darkLogoErr = m.addLogo("dark_logo", m.settings.DarkLogo); m.settings.DarkLogo != "" && m.settings.Logo == "" {
		darkLogoErr = m.BadSetting("dark_logo", "a file only if %s is also set", m.GetConfigPath("logo"))
	}
	err = errors.Join(err, logoErr, darkLogoErr, m.AddStyle(stylesheet, own.Color), m.AddScript(), m.addModulesAssets())
	m.Style, m.Script, m.Rules.Server = m.Assets["style.css"], m.Assets[releasedScript], &own
	return err
}

// addLogo serves a setting's file, if it names one, under the setting's name.
func (m *pages) addLogo(setting, file string) (logo brand.Logo, err error) {
	if file == "" {
		return logo, nil
	}
	kind := brand.TypeOf(file)
	content, err := os.ReadFile(file) //nolint:gosec // The operator names the file.
	if err != nil || kind == "" {
		return logo, m.BadSetting(setting, "the path of a PNG, JPEG, WebP or SVG file: %v", cmp.Or(err, errors.New("the file has a different extension")))
	}
	err = m.AddAsset(setting, kind, content)
	logo = brand.Inspect(content)
	logo.Path, logo.Vector = m.Assets[setting], strings.HasSuffix(kind, "+xml")
	return logo, err
}

// addModulesAssets sorts by name, since fx supplies the sets in a different order at each start.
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
		err = errors.Join(err, readErr, m.AddAsset(a.name, typeOf(a.name), content))
	}
	return err
}

// typeOf knows the types of Latchkey's own assets, which avoids loading the system's half-MiB MIME table.
func typeOf(name string) string {
	switch extension := filepath.Ext(name); extension {
	case ".css":
		return "text/css; charset=utf-8"
	case ".js":
		return "text/javascript; charset=utf-8"
	case ".svg":
		return "image/svg+xml"
	default:
		return cmp.Or(mime.TypeByExtension(extension), "application/octet-stream")
	}
}

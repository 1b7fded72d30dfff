package brand

import (
	"bytes"
	"image"
	"image/color"
	"image/draw"
	"image/jpeg"
	"image/png"
	"testing"
)

// drawn returns a transparent PNG with nested boxes of these colours, the outermost first.
func drawn(width, height int, inks ...color.Color) []byte {
	picture := image.NewNRGBA(image.Rect(0, 0, width, height))
	for i, ink := range inks {
		draw.Draw(picture, picture.Rect.Inset(2+2*i), image.NewUniform(ink), image.Point{}, draw.Src)
	}
	var file bytes.Buffer
	_ = png.Encode(&file, picture)
	return file.Bytes()
}

func TestALogoIsPlacedByItsShapeAndItsInk(t *testing.T) {
	var photo bytes.Buffer
	_ = jpeg.Encode(&photo, image.NewGray(image.Rect(0, 0, 90, 90)), nil)
	blue, yellow := color.NRGBA{0x3b, 0x82, 0xf6, 0xff}, color.NRGBA{0xf5, 0xb8, 0, 0xff}
	type placed struct {
		width, height int
		wordmark      bool
		ink           Ink
	}
	for name, c := range map[string]struct {
		content []byte
		want    placed
	}{
		"a black wordmark":         {drawn(200, 40, color.Black), placed{200, 40, true, DarkInk}},
		"a large white wordmark":   {drawn(2000, 200, color.White), placed{200, 20, true, LightInk}},
		"a line":                   {drawn(2000, 20, yellow), placed{200, 2, false, AnyInk}},
		"white on a blue tile":     {drawn(512, 512, blue, color.White), placed{40, 40, false, AnyInk}},
		"a tall one":               {drawn(100, 400, color.Black), placed{12, 48, false, DarkInk}},
		"a tiny one":               {drawn(16, 8, yellow), placed{16, 8, false, AnyInk}},
		"an empty one":             {drawn(16, 16), placed{16, 16, false, DarkInk}},
		"a JPEG":                   {photo.Bytes(), placed{40, 40, false, AnyInk}},
		"a WebP":                   {[]byte("RIFF\x12\x00\x00\x00WEBPVP8L\x06\x00\x00\x00\x2f\xc7\xc0\x09\x00\x00"), placed{200, 40, true, DarkInk}},
		"an SVG wordmark":          {[]byte(`<?xml version="1.0"?><svg width="100%" viewBox="0,0,2.5,.5"><path/></svg>`), placed{200, 40, true, DarkInk}},
		"a white SVG":              {[]byte(`<svg stroke-width="9" width='8px' height='8px' fill="none"><path style="fill: #FFF"/></svg>`), placed{40, 40, false, LightInk}},
		"black with a white clip":  {[]byte(`<svg><path/><clipPath><rect fill="white"/></clipPath></svg>`), placed{40, 40, false, DarkInk}},
		"an SVG with a dark theme": {[]byte(`<svg><style>@media (prefers-color-scheme: dark) {}</style></svg>`), placed{40, 40, false, AnyInk}},
	} {
		l := Inspect(c.content)
		got := placed{wordmark: l.IsWordmark(), ink: l.Ink}
		if got.width, got.height = l.Size(); got != c.want {
			t.Errorf("%s is placed as %v, want %v", name, got, c.want)
		}
		if stored := LogoAt("/a" + l.Tag() + ".png"); stored.Width != l.Width || stored.Height != l.Height || stored.Ink != l.Ink {
			t.Errorf("%s is read back as %v, want %v", name, stored, l)
		}
	}
}

func FuzzInspect(f *testing.F) {
	f.Add(drawn(9, 9, color.Black))
	f.Add([]byte(`<svg width="1e-200" height="NaN" viewBox="0 0 1e9 1e-9">`))
	f.Add([]byte("RIFF....WEBPVP8X....\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff"))
	f.Fuzz(func(t *testing.T, content []byte) {
		if width, height := Inspect(content).Size(); width < 1 || height < 1 || width > maxWidth || height > tallHeight {
			t.Errorf("it is shown at %d by %d", width, height)
		}
	})
}

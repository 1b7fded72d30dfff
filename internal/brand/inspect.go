package brand

import (
	"bytes"
	"encoding/binary"
	"image"
	imagecolor "image/color"
	_ "image/jpeg" // Both register their formats with package image.
	_ "image/png"

	"github.com/latchkey/latchkey/internal/color"
)

// maxPixels keeps a small file that claims to be huge from being decoded.
const maxPixels = 16 << 20

// Inspect returns the size and ink of a PNG, JPEG, WebP or SVG file. It never fails.
func Inspect(content []byte) Logo {
	if len(content) > 20 && string(content[:4]) == "RIFF" && string(content[8:12]) == "WEBP" {
		return inspectWebP(string(content[12:16]), content[20:])
	}
	size, format, err := image.DecodeConfig(bytes.NewReader(content))
	if err != nil {
		return inspectSVG(content)
	}
	l := Logo{Width: size.Width, Height: size.Height, Ink: DarkInk}
	if format == "jpeg" {
		l.Ink = AnyInk
	} else if int64(size.Width)*int64(size.Height) <= maxPixels {
		if picture, _, err := image.Decode(bytes.NewReader(content)); err == nil {
			l.Ink = inkOf(picture)
		}
	}
	return l
}

// inspectWebP reads the first chunk. The standard library cannot decode WebP, so the ink is known only for the kind that has no transparency.
func inspectWebP(kind string, data []byte) Logo {
	l := Logo{Ink: DarkInk}
	if l.Width, l.Height = WebPSize(kind, data); kind == "VP8 " {
		l.Ink = AnyInk
	}
	return l
}

// WebPSize returns the size that a chunk of a WebP file gives, or zeros.
func WebPSize(kind string, data []byte) (width, height int) {
	word := binary.LittleEndian.Uint32
	switch {
	case kind == "VP8X" && len(data) >= 10:
		return 1 + int(word(data[3:])>>8), 1 + int(word(data[6:])>>8)
	case kind == "VP8 " && len(data) > 10 && string(data[3:6]) == "\x9d\x01\x2a":
		return int(word(data[6:]) & 0x3fff), int(word(data[6:]) >> 16 & 0x3fff)
	case kind == "VP8L" && len(data) > 5 && data[0] == 0x2f:
		return 1 + int(word(data[1:])&0x3fff), 1 + int(word(data[1:])>>14&0x3fff)
	}
	return 0, 0
}

// inkOf looks at the pixels that border on transparency, since only those touch the page's background.
func inkOf(picture image.Image) Ink {
	const rows = 128
	var outline tally
	area, seeThrough := picture.Bounds(), false
	for y := area.Min.Y; y < area.Max.Y; y += 1 + area.Dy()/rows {
		var before imagecolor.NRGBA
		for x := area.Min.X; x < area.Max.X; x++ {
			here := imagecolor.NRGBAModel.Convert(picture.At(x, y)).(imagecolor.NRGBA)
			switch inked, was := here.A >= 0x80, before.A >= 0x80; {
			case inked && !was:
				outline.add(color.RGB{here.R, here.G, here.B})
			case !inked && was:
				outline.add(color.RGB{before.R, before.G, before.B})
			}
			before, seeThrough = here, seeThrough || here.A < 0x80
		}
	}
	if !seeThrough {
		return AnyInk
	}
	return outline.ink()
}

// tally counts the colours that would be invisible on each theme.
type tally struct{ all, onDark, onLight int }

func (t *tally) add(c color.RGB) {
	t.all++
	if color.Contrast(c, color.RGB{0x18, 0x1b, 0x24}) < 2.5 {
		t.onDark++
	}
	// A brand's yellow is meant for white, and must not count as lost there.
	if color.Contrast(c, color.RGB{0xff, 0xff, 0xff}) < 1.3 {
		t.onLight++
	}
}

func (t *tally) ink() Ink {
	switch {
	case t.onLight > t.onDark && 3*t.onLight > t.all:
		return LightInk
	case t.all == 0 || 6*t.onDark > t.all:
		return DarkInk
	}
	return AnyInk
}

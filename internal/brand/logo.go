package brand

import (
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
)

// Ink says on which backgrounds a logo can be seen.
type Ink string

// The inks. What is not known to be otherwise counts as dark, as most logos are drawn for white.
const (
	DarkInk  Ink = "dark"
	LightInk Ink = "light"
	AnyInk   Ink = "any"
)

// Logo is an image, with what a layout needs to know to place it. The zero value means no logo.
type Logo struct {
	// Path is below the public URL, and changes with the image.
	Path string
	// Width and Height are zero where the file does not say.
	Width, Height int
	Ink           Ink
	// Vector is true for SVG, which can be enlarged, and which email clients do not show.
	Vector bool
}

// Tag returns the size and ink, to put in a stored image's name before its extension. No page or email then has to read the image.
func (l Logo) Tag() string { return fmt.Sprintf(".%dx%d-%s", l.Width, l.Height, l.Ink) }

// TagPattern matches what [Logo.Tag] returns.
const TagPattern = `\.(\d{1,4})x(\d{1,4})-(dark|light|any)`

var tagged = regexp.MustCompile(TagPattern + `\.\w+$`)

// LogoAt returns the stored logo that has a path, which may be empty.
func LogoAt(path string) Logo {
	if path == "" {
		return Logo{}
	}
	l := Logo{Path: path, Ink: DarkInk}
	if tag := tagged.FindStringSubmatch(path); tag != nil {
		l.Width, _ = strconv.Atoi(tag[1]) // The pattern lets only digits through.
		l.Height, _ = strconv.Atoi(tag[2])
		l.Ink = Ink(tag[3])
	}
	return l
}

// The room that a logo has, in CSS pixels.
const (
	maxWidth, rowHeight, tallHeight = 200, 40, 48
	// No word is legible at a smaller size.
	leastWordWidth, leastWordHeight = 48, 12
)

// Size returns how large to show the logo. Pixels are never enlarged, since they would blur.
func (l Logo) Size() (width, height int) {
	if l.Width == 0 || l.Height == 0 {
		return rowHeight, rowHeight
	}
	w, h, room := float64(l.Width), float64(l.Height), float64(rowHeight)
	if h > 1.2*w {
		room = tallHeight
	}
	scale := min(maxWidth/w, room/h)
	if !l.Vector {
		scale = min(scale, 1)
	}
	return max(1, int(math.Round(w*scale))), max(1, int(math.Round(h*scale)))
}

// IsWordmark reports whether the logo has the shape of a written name, and is large enough to be read as one.
func (l Logo) IsWordmark() bool {
	width, height := l.Size()
	return width >= 2*height && width >= leastWordWidth && height >= leastWordHeight
}

var mediaTypes = map[string]string{".png": "image/png", ".jpg": "image/jpeg", ".jpeg": "image/jpeg", ".webp": "image/webp", ".svg": "image/svg+xml"}

// TypeOf returns the media type of an operator's image by the name of its file, or "".
func TypeOf(file string) string { return mediaTypes[strings.ToLower(filepath.Ext(file))] }

// Package color parses a brand's colour, and finds colours that are readable on it and beside it.
package color

import (
	"encoding/hex"
	"math"
	"strings"
)

// RGB is a colour in sRGB.
type RGB [3]byte

var black, white = RGB{}, RGB{0xff, 0xff, 0xff}

// These are the contrasts that WCAG's level AA asks of ordinary text, and of a control's outline.
const readable, discernible = 4.5, 3

// Parse takes three or six hexadecimal digits, with or without a # before them.
func Parse(text string) (RGB, bool) {
	digits := strings.TrimPrefix(text, "#")
	if len(digits) == 3 {
		digits = string([]byte{digits[0], digits[0], digits[1], digits[1], digits[2], digits[2]})
	}
	rgb, err := hex.DecodeString(digits)
	if err != nil || len(rgb) != 3 {
		return RGB{}, false
	}
	return RGB(rgb), true
}

// String writes #rrggbb.
func (c RGB) String() string { return "#" + hex.EncodeToString(c[:]) }

func (c RGB) luminance() (sum float64) {
	for i, weight := range []float64{0.2126, 0.7152, 0.0722} {
		if share := float64(c[i]) / 255; share <= 0.04045 {
			sum += weight * share / 12.92
		} else {
			sum += weight * math.Pow((share+0.055)/1.055, 2.4)
		}
	}
	return sum
}

// Contrast returns WCAG's ratio, from 1 to 21.
func Contrast(a, b RGB) float64 {
	x, y := a.luminance()+0.05, b.luminance()+0.05
	return max(x, y) / min(x, y)
}

// Text returns black or white, whichever contrasts more with c. One of them is always readable.
func (c RGB) Text() RGB {
	if Contrast(c, black) > Contrast(c, white) {
		return black
	}
	return white
}

// steps divides the way from a colour to black or white.
const steps = 32

func (c RGB) toward(end RGB, step int) (shade RGB) {
	for i := range shade {
		shade[i] = byte((int(c[i])*(steps-step) + int(end[i])*step) / steps & 0xff)
	}
	return shade
}

// reaching returns c, darkened or lightened as far as it takes to have a contrast with a background.
func (c RGB) reaching(least float64, background RGB) RGB {
	shade := c
	for step := 1; step <= steps && Contrast(shade, background) < least; step++ {
		shade = c.toward(background.Text(), step)
	}
	return shade
}

package brand

import (
	"bytes"
	"cmp"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/latchkey/latchkey/internal/color"
)

var (
	svgRoot      = regexp.MustCompile(`<svg\b[^>]*>`)
	svgAttribute = regexp.MustCompile(`([\w:-]+)\s*=\s*["']([^"']*)["']`)
	// svgPaint matches a colour as an attribute and as a style.
	svgPaint = regexp.MustCompile(`\b(?:fill|stroke|stop-color)\s*(?:=\s*["']|:)\s*([#\w]+)`)
	// svgUnseen matches the parts whose paint does not show.
	svgUnseen = regexp.MustCompile(`(?s)<clipPath\b.*?</clipPath>|<mask\b.*?</mask>`)
)

func inspectSVG(content []byte) Logo {
	root := svgRoot.Find(content)
	l := Logo{Ink: DarkInk, Vector: root != nil}
	if !l.Vector {
		return l
	}
	given := map[string]string{}
	for _, pair := range svgAttribute.FindAllStringSubmatch(string(root), -1) {
		given[pair[1]] = pair[2]
	}
	width, height := lengthOf(given["width"]), lengthOf(given["height"])
	if box := strings.Fields(strings.ReplaceAll(given["viewBox"], ",", " ")); len(box) == 4 && width*height == 0 {
		width, height = lengthOf(box[2]), lengthOf(box[3])
	}
	// Only its shape counts, and its own units may be fractions.
	if longer := max(width, height); width*height > 0 {
		l.Width, l.Height = int(math.Ceil(1000*width/longer)), int(math.Ceil(1000*height/longer))
	}
	l.Ink = inkOfSVG(content)
	return l
}

// lengthOf returns 0 for a percentage, and for anything else that is no size.
func lengthOf(text string) float64 {
	n, err := strconv.ParseFloat(strings.TrimRight(strings.TrimSpace(text), "abcdefghijklmnopqrstuvwxyz"), 64)
	if err != nil || n > 1e9 || n <= 0 || math.IsNaN(n) {
		return 0
	}
	return n
}

// inkOfSVG draws nothing. A shape with no paint is black, so the ink is light only where every paint that is named is.
func inkOfSVG(content []byte) Ink {
	if bytes.Contains(content, []byte("prefers-color-scheme")) {
		return AnyInk
	}
	var paints tally
	for _, paint := range svgPaint.FindAllSubmatch(svgUnseen.ReplaceAll(content, nil), -1) {
		if name := strings.ToLower(string(paint[1])); name != "none" && name != "url" {
			c, _ := color.Parse(cmp.Or(map[string]string{"white": "#fff"}[name], name)) // Any other name counts as black.
			paints.add(c)
		}
	}
	if paints.all > 0 && paints.onLight == paints.all {
		return LightInk
	}
	return DarkInk
}

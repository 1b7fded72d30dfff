package web

import (
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"github.com/latchkey/latchkey/internal/color"
)

var variable = regexp.MustCompile(`--([a-z-]+): (#[0-9a-f]+);`)

func coloursOf(css string) map[string]color.RGB {
	all := map[string]color.RGB{}
	for _, match := range variable.FindAllStringSubmatch(css, -1) {
		all[match[1]], _ = color.Parse(match[2])
	}
	return all
}

// tinted is color-mix(in srgb, ink share%, background).
func tinted(ink, background color.RGB, share int) (mixed color.RGB) {
	for i := range mixed {
		mixed[i] = byte((int(ink[i])*share + int(background[i])*(100-share)) / 100 & 0xff)
	}
	return mixed
}

func TestEveryColourGivesReadableShades(t *testing.T) {
	sheet, err := Files.ReadFile("templates/style.css")
	if err != nil {
		t.Fatal(err)
	}
	light, dark, _ := strings.Cut(string(sheet), "@media (prefers-color-scheme: dark)")
	themes := map[string]map[string]color.RGB{"light": coloursOf(light), "dark": coloursOf(dark)}
	check := func(what string, a, b color.RGB, least float64) {
		if got := color.Contrast(a, b); got < least {
			t.Fatalf("%s: %s on %s has the contrast %.2f, want %v", what, a, b, got, least)
		}
	}
	surfaces := []string{"page", "card", "sunk"}
	for name, theme := range themes {
		for _, surface := range surfaces {
			check(name+" edge", theme["edge"], theme[surface], 3)
			for _, ink := range []string{"text", "soft", "good", "bad", "warn"} {
				check(name+" "+ink, theme[ink], theme[surface], 4.5)
				check(name+" "+ink+" badge", theme[ink], tinted(theme[ink], theme[surface], 11), 4.5)
			}
		}
	}
	brands := []color.RGB{{0xf5, 0xb8, 0}, {0xff, 0xff, 0}, {0xff, 0xff, 0xff}, {}, {0x76, 0x76, 0x76}, {0, 0, 0xff}}
	for random := rand.New(rand.NewPCG(1, 2)); len(brands) < 5000; { //nolint:gosec // The test must be repeatable.
		n := random.Uint32()
		brands = append(brands, color.RGB{byte(n & 0xff), byte(n >> 8 & 0xff), byte(n >> 16 & 0xff)})
	}
	for _, c := range brands {
		shades := coloursOf(paletteOf(c))
		for name, theme := range themes {
			fill, own := shades["fill-on-"+name]
			ink, link := shades["ink-on-"+name], shades["link-on-"+name]
			if !own {
				fill, ink = shades["accent"], shades["on-accent"]
			} else if color.Contrast(c, theme["card"]) >= 1.5 {
				t.Fatalf("%s, which can be seen in the %s theme, is replaced", c, name)
			}
			check("a button", ink, fill, 4.5)
			check("a button under the pointer", ink, shades["hover-on-"+name], 4.5)
			check("the current menu entry", link, tinted(link, theme["card"], 12), 4.5)
			for _, surface := range surfaces {
				check("a link", link, theme[surface], 4.5)
				check("a button's outline", shades["rim-on-"+name], theme[surface], 3)
			}
		}
	}
}

package color

import (
	"math"
	"testing"
)

func TestContrastIsWCAGs(t *testing.T) {
	// This is the lightest grey that passes on white.
	if got := Contrast(RGB{0x76, 0x76, 0x76}, white); math.Abs(got-4.54) > 0.01 {
		t.Errorf("#767676 on white has the contrast %.2f", got)
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"#0F766e", "fd0", "red;}", "#12345", "é1"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if c, ok := Parse(text); ok {
			if again, _ := Parse(c.String()); again != c || len(text) > len("#rrggbb") {
				t.Errorf("%q is read as %s", text, c)
			}
		}
	})
}

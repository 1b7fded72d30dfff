package color

// theme has the backgrounds of the stylesheet on which each shade is hardest to see, and its text.
type theme struct{ underLink, underEdge, card, text RGB }

// A link is hardest to read on the tint of the console's current menu entry.
var (
	light = theme{RGB{0xe4, 0xe4, 0xe4}, RGB{0xf1, 0xf2, 0xf6}, white, RGB{0x18, 0x1b, 0x26}}
	dark  = theme{RGB{0x30, 0x34, 0x3f}, RGB{0x22, 0x26, 0x33}, RGB{0x18, 0x1b, 0x24}, RGB{0xec, 0xee, 0xf6}}
)

// Shades are what one theme makes of a brand's colour. They meet WCAG's level AA, whatever that colour is.
type Shades struct {
	// Fill is a button's background. OnFill is for text on it and on Hover, and Edge is for its outline.
	Fill, Hover, OnFill, Edge RGB
	// Link is for text, focus rings and checkboxes.
	Link RGB
}

// Light returns the shades of c in the light theme.
func (c RGB) Light() Shades { return c.in(light) }

// Dark returns the shades of c in the dark theme.
func (c RGB) Dark() Shades { return c.in(dark) }

func (c RGB) in(t theme) Shades {
	// A white button on white would look like every other, so a brand without a hue takes the opposite side.
	if max(c[0], c[1], c[2])-min(c[0], c[1], c[2]) < 32 && Contrast(c, t.card) < 1.5 {
		c = t.text
	}
	s := Shades{Fill: c, OnFill: c.Text(), Edge: c.reaching(discernible, t.underEdge), Link: c.reaching(readable, t.underLink)}
	// Only a colour with contrast to spare, which may have nowhere else to go, moves toward its text.
	if s.Hover = c.toward(s.OnFill.Text(), 4); Contrast(c, s.OnFill) > 12 {
		s.Hover = c.toward(s.OnFill, 3)
	}
	return s
}

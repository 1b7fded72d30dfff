package color

// The themes' backgrounds on which a shade is hardest to read: the tint of the console's current menu entry.
var lightBackground, darkBackground = RGB{0xe4, 0xe4, 0xe4}, RGB{0x30, 0x34, 0x3f}

// Palette is a brand's colour with the shades that meet WCAG's level AA, whatever that colour is.
type Palette struct {
	// Fill is the colour itself, as a button has it. OnFill is for text on it and on Hover.
	Fill, Hover, OnFill RGB
	Light, Dark         Shades
}

// Shades are those of one theme.
type Shades struct {
	// Link is for text, focus rings and checkboxes. Edge is for the outline of a fill, which may be the page's own colour.
	Link, Edge RGB
}

// Palette returns the shades of c.
func (c RGB) Palette() Palette {
	p := Palette{Fill: c, OnFill: c.Text()}
	// Only a colour with contrast to spare, which may have nowhere else to go, moves toward its text.
	if p.Hover = c.toward(p.OnFill.Text(), 4); Contrast(c, p.OnFill) > 12 {
		p.Hover = c.toward(p.OnFill, 3)
	}
	p.Light = Shades{c.reaching(readable, lightBackground), c.reaching(discernible, RGB{0xf1, 0xf2, 0xf6})}
	p.Dark = Shades{c.reaching(readable, darkBackground), c.reaching(discernible, RGB{0x22, 0x26, 0x33})}
	return p
}

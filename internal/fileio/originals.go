package fileio

import "go.uber.org/fx"

// Originals are a module's built-in files, which those in a folder of the operator's replace.
type Originals struct {
	// Folder is a name for that folder, and Setting the key that leads to it.
	Folder, Setting string
	Texts           func() (map[string]string, error)
}

// Offer hands a module's originals to the command that writes them out.
func Offer[M any](originals func(M) Originals) fx.Option {
	return fx.Provide(fx.Annotated{Group: "latchkey.originals", Target: originals})
}

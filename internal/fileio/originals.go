package fileio

import "go.uber.org/fx"

// Originals are a module's built-in files, which an operator can replace with files in a folder.
type Originals struct {
	// Folder is a name for that folder, and Setting is the key of the setting that points to it.
	Folder, Setting string
	Texts           func() (map[string]string, error)
}

// Offer hands a module's originals to the command that writes them out.
func Offer[M any](originals func(M) Originals) fx.Option {
	return fx.Provide(fx.Annotated{Group: "latchkey.originals", Target: originals})
}

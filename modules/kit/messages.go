package kit

import (
	"io/fs"

	"go.uber.org/fx"

	"github.com/latchkey/latchkey/internal/catalogue"
	"github.com/latchkey/latchkey/modules/config"
)

// Messages adds messages/en.yaml from files to the catalogue, which holds all the text that pages and emails show to end users. The file is in go-i18n's
// format, and each id should start with the module's name. Other files in that folder, such as de.yaml, are translations.
func Messages(files fs.FS) fx.Option {
	return fx.Provide(fx.Annotated{Group: "latchkey.messages", Target: func() fs.FS { return files }})
}

type catalogueParams struct {
	fx.In
	Config *config.Config
	Files  []fs.FS `group:"latchkey.messages"`
}

func newCatalogue(p catalogueParams) (*catalogue.Catalogue, error) {
	return catalogue.New(p.Files, catalogue.Settings{
		AppName: p.Config.App().Name, Folder: p.Config.App().MessagesDir, Languages: p.Config.Languages(),
		FolderKey: p.Config.AppKey("messages_dir"), LanguagesKey: p.Config.AppKey("languages"),
	})
}

package mailer

import (
	"cmp"
	"embed"
	"errors"
	"fmt"
	htmltemplate "html/template"
	"io/fs"
	"strings"
	texttemplate "text/template"

	"go.uber.org/fx"

	"github.com/latchkey/latchkey/internal/fileio"
	"github.com/latchkey/latchkey/internal/ident"
)

const (
	layoutFile    = "layout.html"
	subjectPrefix = "Subject:"
)

//go:embed templates
var ownTemplates embed.FS

// AddTemplates adds the mail templates in the folder "templates" of files.
//
// NAME.txt is a line "Subject: ...", an empty line and the text. NAME.html, if
// there is one, is placed in layout.html. A file of the same name in
// mailer.templates_dir replaces either.
func AddTemplates(files fs.FS) fx.Option {
	return fx.Provide(fx.Annotated{Group: "mailer.templates", Target: func() fs.FS { return files }})
}

type template struct {
	subject, text *texttemplate.Template
	html          *htmltemplate.Template
}

func loadTemplates(builtIn []fs.FS, overrides string) (map[string]template, error) {
	sources, err := fileio.Overlay(builtIn, "templates", overrides)
	if err != nil {
		return nil, err
	}
	originals, err := fileio.Overlay(builtIn, "templates", "")
	if err != nil {
		return nil, err
	}
	all := map[string]template{}
	for file := range sources {
		if name, ok := strings.CutSuffix(file, ".txt"); ok {
			if all[name], err = parseTemplate(name, sources); err != nil {
				return nil, err
			}
			if strings.Contains(originals[file], ".Link") && !strings.Contains(sources[file], ".Link") {
				return nil, fmt.Errorf("%s leaves out {{.Link}}, without which the mail is of no use", file)
			}
		}
	}
	return all, nil
}

func parseTemplate(name string, sources map[string]string) (t template, err error) {
	file := name + ".txt"
	first, _, _ := strings.Cut(sources[file], "\n")
	if len(first) < len(subjectPrefix) || !strings.EqualFold(first[:len(subjectPrefix)], subjectPrefix) {
		return t, fmt.Errorf("%s must start with a line such as %q", file, subjectPrefix+" Welcome")
	}
	var subjectErr, textErr, htmlErr error
	t.subject, subjectErr = texttemplate.New(file).Option("missingkey=zero").Parse(first[len(subjectPrefix):])
	t.text, textErr = texttemplate.New(file).Option("missingkey=zero").Parse(sources[file][len(first):])
	if body, has := sources[name+".html"]; has {
		if t.html, htmlErr = htmltemplate.New(layoutFile).Option("missingkey=zero").Parse(sources[layoutFile]); htmlErr == nil {
			if _, htmlErr = t.html.New(name + ".html").Parse(body); htmlErr == nil {
				_, htmlErr = t.html.New("content").Parse(`{{template "` + name + `.html" .}}`)
			}
		}
	}
	if err := cmp.Or(subjectErr, textErr, htmlErr); err != nil {
		return t, err
	}
	// A misspelt field shows only when it is reached, and must not wait for a user to reach it.
	for _, sample := range []Mail{{}, {Name: "a", Link: "https://a", ExpiresIn: "a"}} {
		if _, err := t.render(sample); err != nil {
			return t, err
		}
	}
	return t, nil
}

// htmlData is what an HTML template sees.
type htmlData struct {
	Mail
	Subject string
	// Link may have an app's own scheme, which html/template would blank. It comes from settings.
	Link htmltemplate.URL
}

func (t template) render(content Mail) (Message, error) {
	var subject, text, page strings.Builder
	err := errors.Join(t.subject.Execute(&subject, content), t.text.Execute(&text, content))
	message := Message{Subject: ident.OneLine(subject.String()), Text: strings.TrimSpace(text.String()) + "\n"}
	if err == nil && t.html != nil {
		//nolint:gosec // See htmlData.Link.
		err = t.html.ExecuteTemplate(&page, layoutFile, htmlData{Mail: content, Subject: message.Subject, Link: htmltemplate.URL(content.Link)})
		message.HTML = page.String()
	}
	return message, err
}

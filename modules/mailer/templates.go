package mailer

import (
	"cmp"
	"embed"
	"errors"
	"fmt"
	"html"
	htmltemplate "html/template"
	"io/fs"
	"maps"
	"slices"
	"strings"
	"sync"
	texttemplate "text/template"

	"go.uber.org/fx"

	"github.com/latchkey/latchkey/internal/catalogue"
	"github.com/latchkey/latchkey/internal/fileio"
	"github.com/latchkey/latchkey/internal/ident"
)

const (
	layoutFile    = "layout.html"
	subjectPrefix = "Subject:"
)

//go:embed messages templates
var ownFiles embed.FS

// AddTemplates adds the email templates in the folder "templates" of files.
//
// NAME.txt holds a line "Subject: ...", an empty line and the text. NAME.html, if it exists, is placed inside layout.html. A file with the same name in
// mailer.templates_dir replaces either. In both, {{t "id" "Name" value}} inserts a message that a module has added with kit.Messages.
func AddTemplates(files fs.FS) fx.Option {
	return fx.Provide(fx.Annotated{Group: "mailer.templates", Target: func() fs.FS { return files }})
}

// template is never executed itself. Each email gets a copy, whose function t uses that email's language.
type template struct {
	// messages are those that its text names.
	messages      []string
	subject, text *texttemplate.Template
	html          *htmltemplate.Template
}

func (m *Mailer) originals() fileio.Originals {
	return fileio.Originals{Folder: "mail", Setting: m.GetConfigPath("templates_dir"), Texts: func() (map[string]string, error) { return textsOf(m.Params().Templates) }}
}

func textsOf(builtIn []fs.FS) (map[string]string, error) {
	texts := map[string]string{}
	for _, files := range builtIn {
		if err := fileio.AddTexts(texts, files, "templates"); err != nil {
			return nil, err
		}
	}
	return texts, nil
}

// lazyTemplate has been checked, and takes memory only once an email needs it.
type lazyTemplate func() (template, error)

func loadTemplates(builtIn []fs.FS, overrides string, words *catalogue.Catalogue) (map[string]lazyTemplate, error) {
	originals, err := textsOf(builtIn)
	if err != nil {
		return nil, err
	}
	sources := maps.Clone(originals)
	all, faults := map[string]lazyTemplate{}, []error{fileio.ReplaceTexts(sources, overrides)}
	for _, file := range slices.Sorted(maps.Keys(sources)) {
		err := words.CheckTemplate(file, sources[file])
		if name, ok := strings.CutSuffix(file, ".txt"); ok && err == nil {
			parse := func() (template, error) { return parseTemplate(name, sources, words.English()) }
			all[name] = sync.OnceValues(parse)
			_, err = parse()
			if err == nil && strings.Contains(originals[file], ".Link") && !strings.Contains(sources[file], ".Link") {
				err = fmt.Errorf("%s leaves out {{.Link}}, without which the mail is of no use", file)
			}
		}
		// Every email reports the same error in the layout, so it is listed only once.
		if err != nil && !slices.ContainsFunc(faults, func(other error) bool { return other != nil && other.Error() == err.Error() }) {
			faults = append(faults, err)
		}
	}
	return all, errors.Join(faults...)
}

func parseTemplate(name string, sources map[string]string, words *catalogue.Words) (t template, err error) {
	t.messages = catalogue.NamedIn(sources[name+".txt"])
	file, functions := name+".txt", texttemplate.FuncMap{"t": words.Text}
	first, _, _ := strings.Cut(sources[file], "\n")
	if len(first) < len(subjectPrefix) || !strings.EqualFold(first[:len(subjectPrefix)], subjectPrefix) {
		return t, fmt.Errorf("%s must start with a line such as %q", file, subjectPrefix+" Welcome")
	}
	var subjectErr, textErr, htmlErr error
	t.subject, subjectErr = texttemplate.New(file).Option("missingkey=zero").Funcs(functions).Parse(first[len(subjectPrefix):])
	t.text, textErr = texttemplate.New(file).Option("missingkey=zero").Funcs(functions).Parse(sources[file][len(first):])
	if body, has := sources[name+".html"]; has {
		if t.html, htmlErr = htmltemplate.New(layoutFile).Option("missingkey=zero").Funcs(functions).Parse(sources[layoutFile]); htmlErr == nil {
			if _, htmlErr = t.html.New(name + ".html").Parse(body); htmlErr == nil {
				_, htmlErr = t.html.New("content").Parse(`{{template "` + name + `.html" .}}`)
			}
		}
	}
	if err := cmp.Or(subjectErr, textErr, htmlErr); err != nil {
		return t, err
	}
	// A misspelt field shows only when it is reached, and must not wait for a user to reach it.
	for _, sample := range []textData{{}, {
		Mail: Mail{Name: "a", Link: "https://a", ExpiresIn: "a"}, look: look{Logo: "https://a", TermsURL: "https://a", PrivacyURL: "https://a"},
	}} {
		message, err := t.render(words, sample.Mail, sample.look)
		if err != nil {
			return t, err
		}
		if strings.Contains(message.Subject+message.Text+html.UnescapeString(message.HTML), "<no value>") {
			return t, fmt.Errorf(`the mail %s gives no value for a message's placeholder; write {{t "id" "Name" .Name}}`, name)
		}
	}
	return t, nil
}

// textData is what a text template sees.
type textData struct {
	Mail
	look
	Greeting, Language string
}

// htmlData is what an HTML template sees.
type htmlData struct {
	textData
	Subject string
	// Link may have an app's own scheme, which html/template would blank. It comes from settings.
	Link htmltemplate.URL
}

func (t template) in(words *catalogue.Words) (own template, err error) {
	functions := texttemplate.FuncMap{"t": words.Text}
	if own.subject, err = t.subject.Clone(); err != nil {
		return own, err
	}
	if own.text, err = t.text.Clone(); err != nil {
		return own, err
	}
	own.subject.Funcs(functions)
	own.text.Funcs(functions)
	if t.html != nil {
		if own.html, err = t.html.Clone(); err == nil {
			own.html.Funcs(functions)
		}
	}
	return own, err
}

func (t template) render(words *catalogue.Words, content Mail, l look) (Message, error) {
	t, err := t.in(words)
	if err != nil {
		return Message{}, err
	}
	data := textData{Mail: content.worded(words), look: l, Greeting: words.Text("mail.greeting"), Language: words.Language().Tag}
	if content.Name != "" {
		data.Greeting = words.Text("mail.greeting_by_name", "Name", content.Name)
	}
	var subject, text, page strings.Builder
	err = errors.Join(t.subject.Execute(&subject, data), t.text.Execute(&text, data))
	message := Message{Subject: ident.OneLine(subject.String()), Text: withLinks(words, strings.TrimSpace(text.String())+"\n", l)}
	if err == nil && t.html != nil {
		//nolint:gosec // See htmlData.Link.
		err = t.html.ExecuteTemplate(&page, layoutFile, htmlData{textData: data, Subject: message.Subject, Link: htmltemplate.URL(content.Link)})
		message.HTML = page.String()
	}
	return message, err
}

package web

import (
	"errors"
	"maps"
	"net/http"
	"net/url"
	"strings"

	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/pagekit"
)

// Redirect sends the browser to a URL.
func (v *Visit) Redirect(address string) Response {
	header := v.section.headers()
	header.Set("Location", address)
	return Response{Status: http.StatusSeeOther, Header: header}
}

// Done implements pagekit.Visit.
func (v *Visit) Done(err error) (Response, error) {
	if v.action == nil {
		return Response{}, errors.New("pagekit: Done is for an action, and not for a page")
	}
	return v.DoneAt(err, v.action.From, "id", v.query.Get("id"))
}

// DoneAt is Done for another page.
func (v *Visit) DoneAt(err error, path string, pairs ...string) (Response, error) {
	return v.Redirect(v.URL(path, append(pairs, "done", v.action.Path)...)), err
}

// Confirmed reports whether the person has answered [Visit.Ask].
func (v *Visit) Confirmed() bool { return v.Checked("confirmed") }

// Ask shows a confirmation whose button posts the same form again. also, unless it is empty, labels a checkbox named
// "also". In the console, {id} in the text stands for the id parameter, and {user} for that user's email address.
func (v *Visit) Ask(q pagekit.Question, also string) (Response, error) {
	q, who := pagekit.Question{Title: v.Text(q.Title), Text: v.Text(q.Text), Button: v.Text(q.Button)}, "This user"
	if v.action.From == UserPath {
		u, err := v.section.Users.Get(v.Context(), v.Tenant, v.Get("id"))
		if err != nil {
			return Response{}, err
		}
		if v.Principal.Can("user.read") {
			who = u.Email
		}
	}
	if v.section.Admin {
		q.Text = strings.NewReplacer("{id}", v.Get("id"), "{user}", who).Replace(q.Text)
	}
	fields := maps.Clone(v.query)
	maps.Copy(fields, v.form)
	delete(fields, "csrf")
	v.path = v.action.From
	return v.Render("confirm.html", q.Title, struct {
		pagekit.Question
		Also, Path, From, ID string
		Fields               url.Values
	}{q, also, v.action.Path, v.action.From, v.query.Get("id"), fields})
}

// OnUser returns the action of a button on a user's page in the console. ask may be zero.
func OnUser(name, permission, done string, ask pagekit.Question, do func(v *Visit, userID string) error) pagekit.Action {
	return pagekit.Action{
		Path: UserPath + "/" + name, Access: http_server.Permission(permission), From: UserPath, Ask: ask, Done: done, Yields: true,
		Do: func(v pagekit.Visit) (Response, error) { return v.Done(do(Of(v), v.Get("id"))) },
	}
}

// Showing returns a page that shows what load returns, in a template. title is a message's id, or plain text.
func Showing[Data any](template, title string, load func(*Visit) (Data, error)) func(pagekit.Visit) (Response, error) {
	return func(v pagekit.Visit) (Response, error) {
		data, err := load(Of(v))
		if err != nil {
			return Response{}, err
		}
		return v.Render(template, v.Text(title), data)
	}
}

// Show responds with another page, under that page's own path in the menu.
func (v *Visit) Show(path string) (Response, error) {
	p := v.section.page(path)
	v.path, v.section = path, p.section
	return p.Show(v)
}

// Notice is a page that only says something.
type Notice struct {
	Text   string
	Failed bool
	// Next, if there is one, is where its button leads.
	Next, Button string
}

// Tell shows a notice.
func (v *Visit) Tell(title string, notice Notice) (Response, error) {
	return v.Render("message.html", title, notice)
}

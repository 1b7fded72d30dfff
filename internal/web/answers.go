package web

import (
	"cmp"
	"errors"
	"maps"
	"net/http"
	"net/url"
	"strings"

	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/pagekit"
)

// Redirect sends the browser to an address.
func (v *Visit) Redirect(address string) Response {
	header := v.section.headers()
	header.Set("Location", address)
	return Response{Status: http.StatusSeeOther, Header: header}
}

var errNoAction = errors.New("pagekit: Done and Ask are for an action, and not for a page")

// Done implements pagekit.Visit.
func (v *Visit) Done(err error) (Response, error) {
	if v.action == nil {
		return Response{}, errNoAction
	}
	return v.DoneAt(err, v.action.From, "id", v.query.Get("id"))
}

// DoneAt is Done for another page.
func (v *Visit) DoneAt(err error, path string, pairs ...string) (Response, error) {
	return v.Redirect(v.URL(path, append(pairs, "done", v.action.Path)...)), err
}

// Confirmed implements pagekit.Visit.
func (v *Visit) Confirmed() bool { return v.Checked("confirmed") }

// Ask implements pagekit.Visit.
func (v *Visit) Ask(q pagekit.Question) (Response, error) { return v.ask(q, "") }

func (v *Visit) ask(q pagekit.Question, also string) (Response, error) {
	if v.action == nil {
		return Response{}, errNoAction
	}
	q = pagekit.Question{Title: v.Text(q.Title), Text: v.Text(q.Text), Button: v.Text(q.Button)}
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

// AskAboutUser is Ask on a user's page, where {user} in the text is their address.
// also, unless it is empty, labels a box of that name.
func (v *Visit) AskAboutUser(q pagekit.Question, also string) (Response, error) {
	u, err := v.section.Users.Get(v.Context(), v.Tenant, v.Get("id"))
	if err != nil {
		return Response{}, err
	}
	if !v.Principal.Can("user.read") {
		u.Email = "This user"
	}
	q.Text = strings.ReplaceAll(q.Text, "{user}", u.Email)
	return v.ask(q, also)
}

// UserAction is a button on a user's page in the console.
type UserAction struct {
	Name, Done string
	// Permission is user.update unless it is given.
	Permission string
	// Ask, where it has a title, comes first.
	Ask pagekit.Question
	Do  func(v *Visit, userID string) error
}

// Action declares it.
func (a UserAction) Action() pagekit.Action {
	return pagekit.Action{
		Path: UserPath + "/" + a.Name, Access: http_server.Permission(cmp.Or(a.Permission, "user.update")), From: UserPath, Done: a.Done, Yields: true,
		Do: Handler(func(v *Visit) (Response, error) {
			if a.Ask.Title != "" && !v.Confirmed() {
				return v.AskAboutUser(a.Ask, "")
			}
			return v.Done(a.Do(v, v.Get("id")))
		}),
	}
}

// Show answers with another page, under its own path in the menu.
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

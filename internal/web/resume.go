package web

import (
	"bytes"
	"errors"
	"maps"
	"mime/multipart"
	"net/url"

	"github.com/latchkey/latchkey/internal/bind"
)

const (
	// ResumePath is the path of the page on which a kept form is resumed. The pages module declares it.
	ResumePath = "/account/resume-form"
	// keptField has the id of the kept form that a request stands for.
	keptField = "latchkey_form"
)

// Refill is for an action that cannot be sent again as it was, because it takes a one-time code or a script's answer,
// or whose fields are best read in their own form. After a re-authentication the person is back on its page, with only these fields filled in.
func (s *Site) Refill(path string, fields ...string) {
	if s.refills == nil {
		s.refills = map[string][]string{}
	}
	s.refills[path] = fields
}

// ResumeForm shows a kept form, and the button that finishes it. The button posts to the form's own action, so that its
// permission, its rate limit and the check for other sites apply. Passwords and files stay on the server.
func (v *Visit) ResumeForm() (Response, error) {
	id := v.Get("form")
	form, err := v.openForm(id, v.section.Forms.Find)
	if err != nil {
		return Response{}, err
	}
	if form == nil {
		return v.formGone(v.query)
	}
	action, found := v.section.actionAt(form.Path)
	if !found {
		return v.formGone(v.query)
	}
	from := action.From
	v.ReturnTo = form.ReturnTo
	if _, refills := v.section.refills[form.Path]; refills && v.mayShowAgain(from) {
		if _, err := v.section.Forms.Take(v.Context(), v.Principal, id); err != nil {
			return Response{}, err
		}
		v.refilled = form
		v.query, _ = url.ParseQuery(form.Query) // What is well formed is kept.
		return v.Show(from)
	}
	v.path, v.section = from, v.section.page(from).section
	return v.Render("resume-form.html", v.Text("pages.resume.title"), struct {
		Action, Field, ID, From string
		Facts                   []fact
	}{v.section.base() + form.Path + "?" + form.Query, keptField, id, from, v.summaryOf(form, action)})
}

// DiscardForm handles Cancel on that page.
func (v *Visit) DiscardForm() (Response, error) {
	_, err := v.section.Forms.Take(v.Context(), v.Principal, v.Get("form"))
	return v.Redirect(v.pageOfForm(v.query)), err
}

// pageOfForm returns the URL of the page that had a kept form, from a query of ResumePath.
func (v *Visit) pageOfForm(query url.Values) string {
	if from := query.Get("from"); v.section.page(from).Show != nil {
		return v.URL(from, "id", query.Get("id"), "return_to", "")
	}
	return v.URL(AccountPath, "return_to", "")
}

func (v *Visit) formGone(query url.Values) (Response, error) {
	return v.Tell(v.Text("pages.resume.gone.title"), Notice{Failed: true, Text: v.Text("pages.resume.gone.text"), Next: v.pageOfForm(query), Button: v.Text("pages.resume.gone.button")})
}

// restoreForm uses up the kept form that an admitted request stands for, if any, and puts
// it in the request's place. A refusal is then handled as if the form had just been sent.
func (v *Visit) restoreForm() (gone bool, err error) {
	if v.action == nil || v.Principal == nil || !v.form.Has(keptField) {
		return false, nil
	}
	form, err := v.openForm(v.form.Get(keptField), v.section.Forms.Take)
	if err != nil || form == nil || form.Path != v.action.Path {
		return true, err
	}
	fields := url.Values{"csrf": v.form["csrf"]}
	maps.Copy(fields, form.Fields)
	request := v.Request()
	v.form, request.PostForm = fields, fields
	request.MultipartForm, err = asParts(form.Files)
	return false, err
}

// asParts returns files as a request holds them, which only parsing can make.
func asParts(files map[string][]byte) (*multipart.Form, error) {
	var body bytes.Buffer
	w := multipart.NewWriter(&body)
	for name, content := range files {
		part, err := w.CreateFormFile(name, "file")
		if err == nil {
			_, err = part.Write(content)
		}
		if err != nil {
			return nil, err
		}
	}
	closeErr := w.Close()
	parts, err := multipart.NewReader(&body, w.Boundary()).ReadForm(bind.MaxBody)
	return parts, errors.Join(closeErr, err)
}

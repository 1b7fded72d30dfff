package web

import (
	"bytes"
	"cmp"
	"maps"
	"net/url"
	"slices"
	"strings"

	"golang.org/x/net/html"
)

// Widget is another site's control, without which some forms are refused. It is inserted into the finished
// page, so that it also appears in a template that an operator replaced before there was a widget.
type Widget struct {
	// Forms are the paths of the actions that need it.
	Forms []string
	// Template is empty where there is no widget. It sees Data as .Data.
	Template string
	Data     any
	// Sources are what a page that shows it adds to its Content-Security-Policy, by directive.
	Sources map[string]string
}

// addWidget leaves alone a page that has none of the widget's forms.
func (w *View) addWidget(response *Response) error {
	v := w.visit
	widget := v.section.Widget
	if widget.Template == "" {
		return nil
	}
	here := &url.URL{Path: v.section.public().Path + v.Request().URL.Path}
	places := widgetPlaces(response.Body, func(action string) bool {
		target, err := here.Parse(action)
		return err == nil && slices.Contains(widget.Forms, strings.TrimPrefix(target.EscapedPath(), v.section.base()))
	})
	if len(places) == 0 {
		return nil
	}
	view := *w
	view.Data = widget.Data
	markup, err := markupOf(w.templates, widget.Template, &view)
	for _, at := range slices.Backward(places) {
		response.Body = slices.Insert(response.Body, at, []byte(markup)...)
	}
	response.Header.Set("Content-Security-Policy", allowing(response.Header.Get("Content-Security-Policy"), widget.Sources))
	return err
}

// widgetPlaces returns an offset for each form that is posted to an action which needs the widget. It is inside
// the form's element with data-captcha, or else before its row of actions, or its first button, or its end.
func widgetPlaces(page []byte, needs func(action string) bool) (places []int) {
	var inForm bool
	var offset, marked, actions, button int
	tokens := html.NewTokenizer(bytes.NewReader(page))
	for kind := tokens.Next(); kind != html.ErrorToken; kind = tokens.Next() {
		start := offset
		offset += len(tokens.Raw())
		tag := tokens.Token()
		attributes := map[string]string{}
		for _, a := range tag.Attr {
			attributes[a.Key] = a.Val
		}
		_, isMarked := attributes["data-captcha"]
		switch opens := kind == html.StartTagToken || kind == html.SelfClosingTagToken; {
		case opens && tag.Data == "form":
			inForm = strings.EqualFold(attributes["method"], "post") && needs(strings.TrimSpace(attributes["action"]))
			marked, actions, button = 0, 0, 0
		case !inForm:
		case kind == html.EndTagToken && tag.Data == "form":
			inForm, places = false, append(places, cmp.Or(marked, actions, button, start))
		case !opens:
		case isMarked:
			marked = cmp.Or(marked, offset)
		case slices.Contains(strings.Fields(attributes["class"]), "actions"):
			actions = cmp.Or(actions, start)
		case tag.Data == "button" && attributes["type"] != "button", attributes["type"] == "submit":
			button = cmp.Or(button, start)
		}
	}
	return places
}

// allowing returns a Content-Security-Policy with more sources.
func allowing(policy string, sources map[string]string) string {
	directives := strings.Split(policy, "; ")
	for _, name := range slices.Sorted(maps.Keys(sources)) {
		i := slices.IndexFunc(directives, func(directive string) bool { return strings.HasPrefix(directive, name+" ") })
		if i < 0 {
			i, directives = len(directives), append(directives, name)
		}
		directives[i] += " " + sources[name]
	}
	return strings.Join(directives, "; ")
}

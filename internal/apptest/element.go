package apptest

import (
	"slices"
	"strings"

	"golang.org/x/net/html"
)

// Element is one of a page.
type Element struct{ *html.Node }

func (e Element) all(names ...string) (found []Element) {
	for n := range e.Descendants() {
		if n.Type == html.ElementNode && slices.Contains(names, n.Data) {
			found = append(found, Element{n})
		}
	}
	return found
}

func (e Element) has(name string) bool {
	return slices.ContainsFunc(e.Attr, func(a html.Attribute) bool { return a.Key == name })
}

// Get returns an attribute, or "".
func (e Element) Get(name string) string {
	for _, a := range e.Attr {
		if a.Key == name {
			return a.Val
		}
	}
	return ""
}

// Text returns what the element says.
func (e Element) Text() string {
	var words []string
	for n := range e.Descendants() {
		if n.Type == html.TextNode {
			words = append(words, strings.Fields(n.Data)...)
		}
	}
	return strings.Join(words, " ")
}

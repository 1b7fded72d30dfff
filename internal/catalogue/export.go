package catalogue

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/nicksnyder/go-i18n/v2/i18n"
	"go.yaml.in/yaml/v3"
)

// Originals returns a file for each language that the modules have, by file name, without the operator's changes.
func (c *Catalogue) Originals() (map[string]string, error) {
	byTag := map[string][]*i18n.Message{}
	for _, f := range c.files {
		messages, err := f.messages()
		if err != nil {
			return nil, err
		}
		tag := c.tongueOf(f.tag).Tag
		byTag[tag] = append(byTag[tag], messages...)
	}
	texts := map[string]string{}
	for tag, messages := range byTag {
		slices.SortFunc(messages, func(a, b *i18n.Message) int { return cmp.Compare(a.ID, b.ID) })
		root := &yaml.Node{Kind: yaml.MappingNode}
		for _, m := range messages {
			addEntry(root, m.ID, nodeOf(m))
		}
		var text bytes.Buffer
		encoder := yaml.NewEncoder(&text)
		encoder.SetIndent(2)
		if err := cmp.Or(encoder.Encode(root), encoder.Close()); err != nil {
			return nil, err
		}
		texts[tag+".yaml"] = text.String()
	}
	return texts, nil
}

func addEntry(mapping *yaml.Node, key string, value *yaml.Node) {
	mapping.Content = append(mapping.Content, &yaml.Node{Kind: yaml.ScalarNode, Value: key}, value)
}

// nodeOf quotes every text, so that one which is edited cannot turn into other YAML.
func nodeOf(m *i18n.Message) *yaml.Node {
	quoted := func(text string) *yaml.Node {
		return &yaml.Node{Kind: yaml.ScalarNode, Style: yaml.DoubleQuotedStyle, Value: text}
	}
	if !hasPlurals(m) {
		return quoted(m.Other)
	}
	forms := &yaml.Node{Kind: yaml.MappingNode}
	for i, text := range formsOf(m) {
		if text != "" {
			addEntry(forms, formNames[i], quoted(text))
		}
	}
	return forms
}

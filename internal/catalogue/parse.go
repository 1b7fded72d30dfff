package catalogue

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"github.com/nicksnyder/go-i18n/v2/i18n"
	"go.yaml.in/yaml/v3"

	"github.com/latchkey/latchkey/internal/fileio"
)

var english = regexp.MustCompile(`(?i)(^|\.)en\.ya?ml$`)

// parse reads go-i18n's YAML format. That library's own reader cannot name a line,
// takes no number for text, and passes over some mistakes in silence.
func parse(name string, data []byte) ([]*i18n.Message, error) {
	if !english.MatchString(name) {
		return nil, errors.New("only English is supported; name the file en.yaml")
	}
	text, err := fileio.DecodeText(data)
	if err != nil {
		return nil, err
	}
	var root *yaml.Node
	for decoder := yaml.NewDecoder(strings.NewReader(text)); ; {
		var document yaml.Node
		switch err := decoder.Decode(&document); {
		case errors.Is(err, io.EOF) && root == nil:
			return nil, nil
		case errors.Is(err, io.EOF):
			return messagesIn(root, "")
		case err != nil:
			return nil, fmt.Errorf(`%w; write each line as id: "text"`, err)
		case document.Content[0].Tag == "!!null":
		case root != nil:
			return nil, errors.New("the file holds more than one YAML document")
		default:
			root = document.Content[0]
		}
	}
}

// messagesIn reads a mapping of ids. One that is nested continues the id above it.
func messagesIn(mapping *yaml.Node, prefix string) (all []*i18n.Message, err error) {
	if mapping.Kind != yaml.MappingNode || prefix != "" && len(mapping.Content) == 0 {
		return nil, fmt.Errorf(`line %d: write each line as id: "text"`, mapping.Line)
	}
	for i := 0; i < len(mapping.Content); i += 2 {
		key, value := mapping.Content[i], mapping.Content[i+1]
		m := &i18n.Message{ID: prefix + key.Value}
		found := []*i18n.Message{m}
		switch {
		case key.Kind != yaml.ScalarNode:
			err = fmt.Errorf("line %d: put a text that starts with {{ in quotes", key.Line)
		case value.Kind != yaml.MappingNode:
			m.Other, err = textOf(value)
		case len(value.Content) > 0 && partsOf(m)[value.Content[0].Value] != nil:
			err = readParts(m, value)
		default:
			found, err = messagesIn(value, m.ID+".")
		}
		if err != nil {
			return nil, err
		}
		all = append(all, found...)
	}
	return all, nil
}

// partsOf leaves out the plural forms that English lacks, which would never be shown.
func partsOf(m *i18n.Message) map[string]*string {
	return map[string]*string{"one": &m.One, "other": &m.Other, "description": &m.Description, "hash": &m.Hash}
}

func readParts(m *i18n.Message, mapping *yaml.Node) (err error) {
	for i := 0; i < len(mapping.Content) && err == nil; i += 2 {
		key := mapping.Content[i]
		part := partsOf(m)[key.Value]
		if part == nil || *part != "" {
			return fmt.Errorf("line %d: %s takes the forms one and other, once each, and here has %q", key.Line, m.ID, key.Value)
		}
		*part, err = textOf(mapping.Content[i+1])
	}
	return err
}

func textOf(value *yaml.Node) (string, error) {
	if value.Alias != nil {
		value = value.Alias
	}
	switch {
	case value.Kind != yaml.ScalarNode:
		return "", fmt.Errorf("line %d: put the text in quotes", value.Line)
	case value.Tag == "!!null":
		return "", nil
	case value.Style == 0 && value.LineComment != "" && !strings.HasPrefix(value.LineComment, "# "):
		return "", fmt.Errorf("line %d: YAML takes %q for a comment; put the text in quotes", value.Line, value.LineComment)
	}
	// A block ends in a line break, which would show in the middle of a text mail.
	return strings.TrimRight(value.Value, "\n"), nil
}

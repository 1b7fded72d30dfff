package catalogue

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/nicksnyder/go-i18n/v2/i18n"
	"go.yaml.in/yaml/v3"

	"github.com/latchkey/latchkey/internal/fileio"
)

// reader reads the files of one language, which has these plural forms.
type reader struct{ forms []string }

// parse reads go-i18n's YAML format. That library's own reader cannot report a line
// number, does not accept a number as text, and silently ignores some mistakes.
func (r reader) parse(data []byte) ([]*i18n.Message, error) {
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
			return r.messagesIn(root, "")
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
func (r reader) messagesIn(mapping *yaml.Node, prefix string) (all []*i18n.Message, err error) {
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
			err = r.readParts(m, value)
		default:
			found, err = r.messagesIn(value, m.ID+".")
		}
		if err != nil {
			return nil, err
		}
		all = append(all, found...)
	}
	return all, nil
}

func partsOf(m *i18n.Message) map[string]*string {
	return map[string]*string{
		"zero": &m.Zero, "one": &m.One, "two": &m.Two, "few": &m.Few, "many": &m.Many, "other": &m.Other, "description": &m.Description, "hash": &m.Hash,
	}
}

// readParts refuses a plural form that the language lacks, which would never be shown.
func (r reader) readParts(m *i18n.Message, mapping *yaml.Node) (err error) {
	for i := 0; i < len(mapping.Content) && err == nil; i += 2 {
		key := mapping.Content[i]
		part := partsOf(m)[key.Value]
		if part == nil || *part != "" || part != &m.Description && part != &m.Hash && !slices.Contains(r.forms, key.Value) {
			return fmt.Errorf("line %d: %s takes the forms %s, once each, and here has %q", key.Line, m.ID, strings.Join(r.forms, ", "), key.Value)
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
	// A block ends in a line break, which would show in the middle of a plain-text email.
	return strings.TrimRight(value.Value, "\n"), nil
}

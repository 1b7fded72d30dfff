package config

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/viper"
	"go.yaml.in/yaml/v3"

	"github.com/latchkey/latchkey/internal/fileio"
)

func readFile(path string, into *viper.Viper) (*layer, error) {
	data, err := os.ReadFile(path) //nolint:gosec // The operator names the file.
	if err != nil {
		return nil, fmt.Errorf("cannot read the settings file: %w", err)
	}
	l, all, err := parseFile(path, data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return l, into.MergeConfigMap(all)
}

// parseFile returns the file twice: as text by dotted key, and as viper takes it.
func parseFile(path string, data []byte) (*layer, map[string]any, error) {
	text, err := fileio.DecodeText(data)
	if err != nil {
		return nil, nil, err
	}
	root, err := onlyDocument(text)
	if err != nil {
		err = cmp.Or(pastedText(text), err)
	}
	if err != nil || root == nil {
		return newLayer(), nil, err
	}
	if root.Kind != yaml.MappingNode {
		return nil, nil, fmt.Errorf("line %d: expected sections such as \"http_server:\" with their keys indented below", root.Line)
	}
	// Decoding also refuses repeated keys and runaway aliases, which makes the
	// walk below safe.
	var all map[string]any
	if err := root.Decode(&all); err != nil {
		return nil, nil, yamlError(err)
	}
	f := flattener{path: path, layer: newLayer(), aliased: map[*yaml.Node]bool{}}
	f.findAliases(root)
	return f.layer, all, f.mapping("", root, false)
}

const noBreakSpace = "line %d holds a no-break space, as text from a web page does; use ordinary spaces"

// pastedText names what copying from a web page has left in a file that does not parse, or returns nil.
func pastedText(text string) error {
	for i, line := range strings.Split(text, "\n") {
		if strings.HasPrefix(line, "```") {
			return fmt.Errorf("line %d is a Markdown code fence; remove it", i+1)
		}
		if strings.Contains(line, ":\u00A0") || strings.HasPrefix(strings.TrimLeft(line, " "), "\u00A0") {
			return fmt.Errorf(noBreakSpace, i+1)
		}
	}
	return nil
}

func onlyDocument(text string) (*yaml.Node, error) {
	var root *yaml.Node
	for decoder := yaml.NewDecoder(strings.NewReader(text)); ; {
		var document yaml.Node
		switch err := decoder.Decode(&document); {
		case errors.Is(err, io.EOF):
			return root, nil
		case err != nil:
			return nil, yamlError(err)
		case len(document.Content) == 0 || document.Content[0].Tag == "!!null":
		case root != nil:
			return nil, fmt.Errorf("line %d: a second YAML document starts; remove the \"---\"", document.Line)
		default:
			root = document.Content[0]
		}
	}
}

// yamlError makes one line of the parser's error. The messages that quote a
// value are replaced, since the value may be a password.
func yamlError(err error) error {
	const noAnchorName, noBlockHeader = "did not find expected alphabetic or numeric character", "did not find expected comment or line break"
	message := strings.Join(strings.Fields(strings.TrimPrefix(err.Error(), "yaml: ")), " ")
	switch {
	case strings.Contains(message, "anchor"):
		message = "a value starts with * or & and is not a usable anchor; put it in quotes"
	case strings.Contains(message, "cannot decode"), strings.Contains(message, "invalid map key"):
		message = "a value starts with ! or { and cannot be read; put it in quotes"
	case strings.Contains(message, noAnchorName):
		message = strings.Replace(message, noAnchorName, `a value starts with * or &; put it in quotes, as in "*"`, 1)
	case strings.Contains(message, noBlockHeader):
		message = strings.Replace(message, noBlockHeader, "a value starts with | or >; put it in quotes", 1)
	case strings.Contains(message, "mapping values are not allowed"):
		message += " (check the indentation, and quote a value that holds a colon and a space)"
	case strings.Contains(message, "cannot start any token"):
		message += " (indent with spaces, not tabs, and quote a value that starts with @, % or `)"
	}
	return errors.New(strings.TrimPrefix(message, "unmarshal errors: "))
}

type flattener struct {
	path  string
	layer *layer
	// aliased holds the nodes that an alias stands for, and shared is true below one of them.
	aliased map[*yaml.Node]bool
	shared  bool
}

func (f flattener) findAliases(node *yaml.Node) {
	if node.Kind == yaml.AliasNode {
		f.aliased[node.Alias] = true
	}
	for _, child := range node.Content {
		f.findAliases(child)
	}
}

// mapping adds the keys under node. Merged keys (<<) yield to those already there.
func (f flattener) mapping(prefix string, node *yaml.Node, merged bool) error {
	var merges []*yaml.Node
	for i := 0; i+1 < len(node.Content); i += 2 {
		name, child := node.Content[i], followAlias(node.Content[i+1])
		key := prefix + strings.ToLower(strings.TrimSpace(name.Value))
		origin := fmt.Sprintf("%s line %d", f.path, name.Line)
		below := f
		below.shared = f.shared || f.aliased[node.Content[i+1]]
		switch {
		case strings.ContainsRune(name.Value, '\u00A0'):
			return fmt.Errorf(noBreakSpace, name.Line)
		case name.Tag == "!!merge" && child.Kind == yaml.SequenceNode:
			merges = append(merges, child.Content...)
		case name.Tag == "!!merge":
			merges = append(merges, child)
		case child.Kind == yaml.MappingNode && len(child.Content) > 0:
			if f.layer.values[key] == nil {
				// Recorded so that a setting which takes a plain value can refuse it.
				f.layer.values[key] = &value{shape: unusable, origin: origin, known: true}
			}
			if err := below.mapping(key+".", child, merged); err != nil {
				return err
			}
		case f.layer.values[key] == nil:
			v := leaf(child, origin)
			v.quoted, v.comment = child.Style&(yaml.SingleQuotedStyle|yaml.DoubleQuotedStyle) != 0, cmp.Or(child.LineComment, name.LineComment)
			v.shared, v.strayAnchor = below.shared, child.Anchor != "" && !f.aliased[child]
			if node.Style&yaml.FlowStyle != 0 && child.Tag == "!!null" && child.Value == "" {
				v.bareIn = strings.TrimSuffix(prefix, ".")
			}
			f.layer.values[key] = v
		case !merged:
			return fmt.Errorf("line %d: %s is set twice", name.Line, key)
		}
	}
	for _, merge := range merges {
		if err := f.mapping(prefix, followAlias(merge), true); err != nil {
			return err
		}
	}
	return nil
}

func followAlias(node *yaml.Node) *yaml.Node {
	if node.Kind == yaml.AliasNode {
		return node.Alias
	}
	return node
}

func leaf(node *yaml.Node, origin string) *value {
	v := &value{origin: origin, text: node.Value}
	switch {
	// An unquoted password that starts with ! or & reads as a tag or an anchor
	// on nothing, and must not pass for "not set".
	case !strings.HasPrefix(node.Tag, "!!"), node.Tag == "!!null" && node.Anchor != "":
		v.shape = unusable
	case node.Tag == "!!null", node.Kind == yaml.MappingNode:
		v.shape = blank
	case node.Kind == yaml.SequenceNode:
		v.shape = list
		for _, child := range node.Content {
			item := leaf(followAlias(child), origin)
			if item.shape != scalar {
				v.shape = unusable
			}
			v.items = append(v.items, item.text)
		}
	}
	return v
}

package scim

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	filter "github.com/scim2/filter-parser/v2"

	"github.com/latchkey/latchkey/internal/bind"
	"github.com/latchkey/latchkey/internal/lazy"
)

// The parser backtracks, so its running time grows steeply with depth. A request has one filter, but may have a thousand paths.
const maxFilter, maxFilterDepth, maxPathDepth = 2048, 4, 2

var (
	quoted       = regexp.MustCompile(`"(\\.|[^"\\])*"`)
	schemaPrefix = lazy.Regexp(`^(?i:urn):[^\s"\[\]]{1,500}:`)
	// Entra writes emails[type eq "work"].value eq "a", for which the grammar has emails[type eq "work" and value eq "a"].
	afterBrackets = regexp.MustCompile(`(\w+)\[([^\[\]]*)\]\.(\w+ +\w+ +"\d+")`)
)

// literals are the strings in an expression. The parser sees only their indexes, since it does not decode escapes and refuses some characters.
type literals []string

// hide replaces an expression's strings with their indexes for the parser. It fails if the expression is too long or too deep.
func (l *literals) hide(text string, maxDepth int) (_ []byte, err error) {
	if len(text) > maxFilter {
		return nil, fmt.Errorf("is longer than %d bytes", maxFilter)
	}
	text = quoted.ReplaceAllStringFunc(strings.TrimSpace(text), func(literal string) string {
		var value string
		if bind.CheckJSON([]byte(literal)) != nil || json.Unmarshal([]byte(literal), &value) != nil {
			err = errors.New("has a string that is not valid JSON")
		}
		*l = append(*l, value)
		return `"` + strconv.Itoa(len(*l)-1) + `"`
	})
	text = afterBrackets.ReplaceAllString(strings.Join(strings.Fields(text), " "), "$1[$2 and $3]")
	depth := 0
	for _, r := range text {
		switch r {
		case ')', ']':
			depth--
		case '(', '[':
			depth++
		}
		if depth > maxDepth {
			return nil, fmt.Errorf("is nested more than %d deep", maxDepth)
		}
	}
	return []byte(text), err
}

// term is a filter. A comparison has an attribute, and any other term has the operator "and", "or" or "not".
type term struct {
	operator string
	// attribute is in lower case, with a dot before any sub-attribute.
	attribute string
	// value is a string, a bool, a json.Number or nil.
	value    any
	operands []term
}

// withoutCoreSchema takes a name in lower case.
func withoutCoreSchema(name string) string {
	return strings.TrimPrefix(strings.TrimPrefix(name, strings.ToLower(userSchema)+":"), strings.ToLower(groupSchema)+":")
}

// termOf converts an expression. parent is the attribute whose brackets enclose it, followed by a dot.
func (l literals) termOf(e filter.Expression, parent string) term {
	switch e := e.(type) {
	case *filter.LogicalExpression:
		return term{operator: string(e.Operator), operands: []term{l.termOf(e.Left, parent), l.termOf(e.Right, parent)}}
	case *filter.NotExpression:
		return term{operator: "not", operands: []term{l.termOf(e.Expression, parent)}}
	case *filter.ValuePath:
		return l.termOf(e.ValueFilter, withoutCoreSchema(strings.ToLower(e.AttributePath.String()))+".")
	case *filter.AttributeExpression:
		name := strings.TrimPrefix(withoutCoreSchema(strings.ToLower(e.AttributePath.String())), strings.ToLower(enterpriseSchema)+":")
		t := term{operator: string(e.Operator), attribute: parent + name, value: e.CompareValue}
		if index, is := t.value.(string); is {
			if i, err := strconv.Atoi(index); err == nil && i >= 0 && i < len(l) {
				t.value = l[i]
			}
		}
		return t
	}
	return term{}
}

var errGrammar = errors.New("does not follow the grammar of RFC 7644")

// parseFilter returns nil for an empty one.
func parseFilter(text string) (*term, error) {
	if strings.TrimSpace(text) == "" {
		return nil, nil
	}
	var l literals
	hidden, err := l.hide(text, maxFilterDepth)
	if err == nil {
		if e, bad := filter.ParseFilterNumber(hidden); bad == nil {
			return new(l.termOf(e, "")), nil
		}
	}
	return nil, because(errFilter, "The filter %v", cmp.Or(err, errGrammar))
}

// target is the path of a PATCH operation.
type target struct {
	// extension is empty for an attribute of the core schema.
	extension, name, part string
	// where is nil unless the path selects some values of a list.
	where *term
}

func parseTarget(text string) (target, error) {
	if name := strings.TrimSpace(text); strings.HasPrefix(strings.ToLower(name), "urn:") && strings.HasSuffix(strings.ToLower(name), ":user") && len(name) <= maxFilter {
		return target{name: name}, nil // It is a whole schema.
	}
	// The parser refuses some characters that a URN may have.
	schema := schemaPrefix().FindString(strings.TrimSpace(text))
	var l literals
	hidden, err := l.hide(strings.TrimSpace(text)[len(schema):], maxPathDepth)
	if err == nil {
		if path, bad := filter.ParsePathNumber(hidden); bad == nil && path.AttributePath.URI() == "" {
			t := target{extension: strings.TrimSuffix(schema, ":"), name: path.AttributePath.AttributeName, part: cmp.Or(path.SubAttributeName(), path.AttributePath.SubAttributeName())}
			if withoutCoreSchema(strings.ToLower(t.extension)+":") == "" {
				t.extension = ""
			}
			if strings.EqualFold(t.name, "manager") { // Entra leaves its schema out.
				t.extension = cmp.Or(t.extension, enterpriseSchema)
			}
			if path.ValueExpression != nil {
				t.where = new(l.termOf(path.ValueExpression, ""))
			}
			return t, nil
		}
	}
	return target{}, because(errPath, "The path %.200q %v", text, cmp.Or(err, errGrammar))
}

// measure returns the number of a filter's terms, and their size.
func (t term) measure() (terms, size int) {
	terms, size = 1, len(t.attribute)+sizeOf(t.value)
	for _, operand := range t.operands {
		n, bytes := operand.measure()
		terms, size = terms+n, size+bytes
	}
	return terms, size
}

// matches tests one value of a list. Text is compared case-insensitively, and the ordering operators are not supported.
func (t term) matches(item object) bool {
	fold := func(value any) string { return strings.ToLower(fmt.Sprint(value)) }
	have := item.get(t.attribute)
	switch t.operator {
	case "and":
		return t.operands[0].matches(item) && t.operands[1].matches(item)
	case "or":
		return t.operands[0].matches(item) || t.operands[1].matches(item)
	case "not":
		return !t.operands[0].matches(item)
	case "pr":
		return have != nil && have != ""
	case "eq", "ne":
		return (fold(have) == fold(t.value)) == (t.operator == "eq")
	case "co":
		return have != nil && strings.Contains(fold(have), fold(t.value))
	case "sw":
		return have != nil && strings.HasPrefix(fold(have), fold(t.value))
	case "ew":
		return have != nil && strings.HasSuffix(fold(have), fold(t.value))
	}
	return false
}

package rowfile

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/tidwall/gjson"
)

// JSON calls use for each object of a file, until use fails. The objects may stand one to a line, one
// after another, in an array, or in an array under a key such as "users".
//
// In JSON Lines a broken line is a row with an error. Elsewhere there is no going on, and JSON fails.
func (f *File) JSON(use func(Row) error) error {
	head, err := f.head()
	if err != nil {
		return err
	}
	text, err := f.text()
	if err != nil {
		return err
	}
	d := newDocument(text)
	firstLine, _, _ := strings.Cut(head, "\n")
	switch key := f.listKey(); {
	case key != "" && !gjson.Get(firstLine, "email").Exists():
		for d.More() && err == nil {
			err = d.listUnder(key, use)
		}
	case strings.HasPrefix(strings.TrimSpace(head), "["):
		for d.More() && err == nil {
			err = d.list(use)
		}
	case wholeLine.MatchString(head) && !opensList.MatchString(head):
		return (&lines{text: text}).each(func(line string, row Row) error {
			if line = strings.TrimSpace(line); strings.HasPrefix(line, "#") || strings.HasPrefix(line, "//") {
				return nil
			}
			return use(object(row, strings.TrimSuffix(line, ",")))
		})
	default:
		err = d.objects(use)
	}
	if err != nil {
		return err
	}
	if _, err := d.Token(); !errors.Is(err, io.EOF) {
		return d.broken(err)
	}
	return nil
}

var (
	wholeLine = regexp.MustCompile(`(?m)^[ \t]?\{.*\}[ \t\r,]*$`)
	// opensList finds a document below a comment, which must not be taken for JSON Lines.
	opensList = regexp.MustCompile(`^(\s*(#|//|/\*).*\n)+\s*(\[|\{\s*\n|\{\s*"(?i:` + strings.Join(listKeys, "|") + `|realm)")`)
)

// Envelope returns the named members of the object that holds the list of rows, as an object. It is "" if there is none.
func (f *File) Envelope(names ...string) (string, error) {
	if f.listKey() == "" {
		return "", nil
	}
	text, err := f.text()
	if err != nil {
		return "", err
	}
	d, members := newDocument(text), map[string]json.RawMessage{}
	err = d.members(func(name string) error {
		if !slices.Contains(names, name) {
			return d.skip()
		}
		var value json.RawMessage
		if err := d.Decode(&value); err != nil {
			return d.broken(err)
		}
		members[name] = value
		return nil
	})
	envelope, _ := json.Marshal(members) // The decoder has checked each.
	return string(envelope), err
}

// Within calls use for each object of a list in the row.
func (row Row) Within(key string, use func(Row) error) (err error) {
	line, counted := row.Line, 0
	for _, item := range gjson.Get(row.JSON, key).Array() {
		at := counted + max(strings.Index(row.JSON[counted:], item.Raw), 0)
		line, counted = line+strings.Count(row.JSON[counted:at], "\n"), at
		if err = use(object(Row{Line: line}, item.Raw)); err != nil {
			break
		}
	}
	return err
}

var listKeys = []string{"users", "data", "rows", "records", "items", "results", "resources"}

// listKey returns the key under which the first object holds the rows, or "" if it is a row itself.
func (f *File) listKey() string {
	text, err := f.text()
	if err != nil {
		return ""
	}
	d := newDocument(text)
	if token, _ := d.Token(); token != json.Delim('{') {
		return ""
	}
	for d.More() {
		token, _ := d.Token()
		key, _ := token.(string)
		value, err := d.Token()
		switch name := strings.ToLower(key); {
		case err != nil, name == "email":
			return ""
		case value == json.Delim('[') && slices.Contains(listKeys, name):
			return key
		case d.skipRest(value) != nil:
			return ""
		}
	}
	return ""
}

func object(row Row, text string) Row {
	if row.Err = cmp.Or(row.Err, checkText(text), CheckDepth(text)); row.Err != nil {
		return row
	}
	// The decoder's own message quotes a character, which may be a hash's.
	if !strings.HasPrefix(text, "{") || !json.Valid([]byte(text)) {
		row.Err = errors.New("the row is not a JSON object" + hint(json.Unmarshal([]byte(text), new(json.RawMessage))))
		return row
	}
	if strings.Contains(strings.ReplaceAll(text, `\\`, ""), `\u0000`) {
		row.Err = errors.New("the row holds a NUL character")
		return row
	}
	row.JSON = text
	return row.withMembers(text)
}

// hint names the usual causes of a syntax error, by the character at which the decoder stopped.
func hint(err error) string {
	text := fmt.Sprint(err)
	for _, usual := range [][2]string{
		{`'N' looking for beginning of value`, "; JSON has no NaN or None, so write null"},
		{`'I' looking for beginning of value`, "; JSON has no Infinity, so write null"},
		{`'T' looking for beginning of value`, "; write true and false in lower case"},
		{`'F' looking for beginning of value`, "; write true and false in lower case"},
		{`'/' `, "; JSON has no comments, so take them out"},
		{`'#' `, "; JSON has no comments, so take them out"},
		{`'\'' looking`, "; JSON's text goes in double quotes"},
		{`'}' looking`, "; take out the comma before the closing bracket"},
		{`']' looking`, "; take out the comma before the closing bracket"},
	} {
		if strings.HasPrefix(text, "invalid character "+usual[0]) {
			return usual[1]
		}
	}
	return ""
}

// Spread returns the row with the members of its ith value, an object, in that value's place.
func (row Row) Spread(i int) Row {
	inner := row.Values[i]
	row.Names, row.Values = slices.Delete(row.Names, i, i+1), slices.Delete(row.Values, i, i+1)
	return row.withMembers(inner)
}

func (row Row) withMembers(text string) Row {
	for name, value := range gjson.Parse(text).ForEach {
		row.Names, row.Values = append(row.Names, name.Str), append(row.Values, Cell(value))
	}
	return row
}

// Cell returns a JSON value as it stands in a row's Values.
func Cell(value gjson.Result) string {
	if value.Type == gjson.String || value.Type == gjson.Null {
		return strings.TrimSpace(value.Str)
	}
	return value.Raw
}

// document is a decoder that knows its line, and holds no more than a row in memory.
type document struct {
	*json.Decoder
	source   io.Reader
	newlines int // in all that has been read
	read     int64
	nesting  nesting
}

func newDocument(text io.Reader) *document {
	d := &document{source: text}
	d.Decoder = json.NewDecoder(d)
	return d
}

func (d *document) Read(p []byte) (int, error) {
	if d.read-d.InputOffset() > maxRow {
		return 0, errTooLong
	}
	if d.nesting.tooDeep() {
		return 0, errTooDeep
	}
	n, err := d.source.Read(p[:min(len(p), 4096)])
	if n = d.nesting.pass(string(p[:n])); d.nesting.tooDeep() {
		err = errTooDeep
	}
	d.read, d.newlines = d.read+int64(n), d.newlines+bytes.Count(p[:n], []byte("\n"))
	return n, err
}

func (d *document) line() int {
	ahead, _ := io.ReadAll(d.Buffered()) // It is in memory.
	return 1 + d.newlines - bytes.Count(ahead, []byte("\n"))
}

func (d *document) broken(err error) error {
	if _, syntax := errors.AsType[*json.SyntaxError](err); syntax || err == nil {
		return fmt.Errorf("it is not valid JSON, in what starts at line %d%s", d.line(), hint(err))
	}
	if errors.Is(err, errTooDeep) {
		return fmt.Errorf("in line %d, %w", 1+d.newlines, err)
	}
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return fmt.Errorf("its JSON is cut short, at line %d", 1+d.newlines)
	}
	return fmt.Errorf("line %d: %w", d.line(), err)
}

func (d *document) expect(delimiter json.Delim) error {
	if token, err := d.Token(); token != delimiter {
		return d.broken(err)
	}
	return nil
}

func (d *document) objects(use func(Row) error) error {
	for d.More() {
		var raw json.RawMessage
		if err := d.Decode(&raw); err != nil {
			return d.broken(err)
		}
		if err := use(object(Row{Line: d.line() - bytes.Count(raw, []byte("\n"))}, string(raw))); err != nil {
			return err
		}
	}
	return nil
}

func (d *document) list(use func(Row) error) error {
	if err := d.expect('['); err != nil {
		return err
	}
	if err := d.objects(use); err != nil {
		return err
	}
	return d.expect(']')
}

// members calls read for each name of an object, to read its value.
func (d *document) members(read func(name string) error) error {
	err := d.expect('{')
	for err == nil && d.More() {
		token, failure := d.Token()
		if failure != nil {
			return d.broken(failure)
		}
		name, _ := token.(string)
		err = read(name)
	}
	if err != nil {
		return err
	}
	return d.expect('}')
}

func (d *document) listUnder(key string, use func(Row) error) error {
	return d.members(func(name string) error {
		if name == key {
			return d.list(use)
		}
		return d.skip()
	})
}

func (d *document) skip() error {
	token, err := d.Token()
	if err != nil {
		return d.broken(err)
	}
	return d.skipRest(token)
}

// skipRest reads to the end of the value that starts with token.
func (d *document) skipRest(token json.Token) (err error) {
	for depth := 0; ; {
		switch token {
		case json.Delim('{'), json.Delim('['):
			depth++
		case json.Delim('}'), json.Delim(']'):
			depth--
		}
		if depth <= 0 {
			return nil
		}
		if token, err = d.Token(); err != nil {
			return d.broken(err)
		}
	}
}

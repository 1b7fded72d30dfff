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
	case wholeLine.MatchString(head):
		return (&lines{text: text}).each(func(line string, row Row) error {
			return use(object(row, strings.TrimSuffix(strings.TrimSpace(line), ",")))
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

var wholeLine = regexp.MustCompile(`(?m)^[ \t]?\{.*\}[ \t\r,]*$`)

var listKeys = []string{"users", "data", "rows", "records", "items", "results"}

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
	if row.Err = cmp.Or(row.Err, checkText(text)); row.Err != nil {
		return row
	}
	// The decoder's own message quotes a character, which may be a hash's.
	if !strings.HasPrefix(text, "{") || !json.Valid([]byte(text)) {
		row.Err = errors.New("the row is not a JSON object")
		return row
	}
	if strings.Contains(strings.ReplaceAll(text, `\\`, ""), `\u0000`) {
		row.Err = errors.New("the row holds a NUL character")
		return row
	}
	row.JSON = text
	return row.withMembers(text)
}

// Spread returns the row with the members of its ith value, an object, in that value's place.
func (row Row) Spread(i int) Row {
	inner := row.Values[i]
	row.Names, row.Values = slices.Delete(row.Names, i, i+1), slices.Delete(row.Values, i, i+1)
	return row.withMembers(inner)
}

func (row Row) withMembers(text string) Row {
	for name, value := range gjson.Parse(text).ForEach {
		cell := value.Raw
		if value.Type == gjson.String || value.Type == gjson.Null {
			cell = strings.TrimSpace(value.Str)
		}
		row.Names, row.Values = append(row.Names, name.Str), append(row.Values, cell)
	}
	return row
}

// document is a decoder that knows its line, and holds no more than a row in memory.
type document struct {
	*json.Decoder
	source   io.Reader
	newlines int // in all that has been read
	read     int64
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
	n, err := d.source.Read(p[:min(len(p), 4096)])
	d.read, d.newlines = d.read+int64(n), d.newlines+bytes.Count(p[:n], []byte("\n"))
	return n, err
}

func (d *document) line() int {
	ahead, _ := io.ReadAll(d.Buffered()) // It is in memory.
	return 1 + d.newlines - bytes.Count(ahead, []byte("\n"))
}

func (d *document) broken(err error) error {
	if _, syntax := errors.AsType[*json.SyntaxError](err); syntax || err == nil {
		return fmt.Errorf("it is not valid JSON, in what starts at line %d", d.line())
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

func (d *document) listUnder(key string, use func(Row) error) error {
	err := d.expect('{')
	for err == nil && d.More() {
		if name, _ := d.Token(); name == key { // An error comes again with the next token.
			err = d.list(use)
		} else if value, failure := d.Token(); failure != nil {
			err = d.broken(failure)
		} else {
			err = d.skipRest(value)
		}
	}
	if err != nil {
		return err
	}
	return d.expect('}')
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

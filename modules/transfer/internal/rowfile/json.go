package rowfile

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"
)

// JSON calls use for each object in a file, until use fails. The objects may be one to
// a line, one after another, in an array, or in an array under a key such as "users".
//
// In JSON Lines a broken line is a row with an error. In the other layouts reading cannot continue, and JSON fails.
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
// A name such as "list.#" asks only for that list's length, which the object then has under that name.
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
		if slices.Contains(names, name+".#") {
			length, err := d.count()
			members[name+".#"] = strconv.AppendInt(nil, length, 10)
			return err
		}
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
	// The decoder's own message quotes a character, which may be part of a password hash.
	if !strings.HasPrefix(text, "{") || !json.Valid([]byte(text)) {
		row.Err = errors.New("the row is not a JSON object" + hint(json.Unmarshal([]byte(text), new(json.RawMessage))))
		return row
	}
	if strings.Contains(strings.ReplaceAll(text, `\\`, ""), `\u0000`) {
		row.Err = errors.New("the row holds a NUL character")
		return row
	}
	read := row.withMembers(text)
	if len(read.Names) == 1 && strings.EqualFold(read.Names[0], "user") { // An API's response, or a row that names its model.
		if inner := gjson.Get(text, "*"); inner.IsObject() {
			text, read = inner.Raw, row.withMembers(inner.Raw)
		}
	}
	read.JSON = text
	return read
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

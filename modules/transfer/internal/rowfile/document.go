package rowfile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
)

// document is a JSON decoder that tracks its line number, and holds no more than one row in memory.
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

// count skips a value, and returns its length if it is a list.
func (d *document) count() (length int64, err error) {
	token, err := d.Token()
	if err != nil {
		return 0, d.broken(err)
	} else if token != json.Delim('[') {
		return 0, d.skipRest(token)
	}
	for ; d.More(); length++ {
		if err := d.skip(); err != nil {
			return 0, err
		}
	}
	return length, d.expect(']')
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

package rowfile

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// Table is how a CSV file is laid out.
type Table struct {
	Delimiter byte
	// Skip is the number of lines above the first row, the header included.
	Skip  int
	Names []string
	// RawFrom, unless it is 0, is a column that takes the rest of a line, where that is JSON without CSV's quoting.
	RawFrom int
}

// Openings returns each way to read one of the file's first lines as a header, in order.
func (f *File) Openings() (all []Table) {
	head, _ := f.head() // Open has read it.
	for i, line := range strings.SplitN(head, "\n", 51) {
		for _, delimiter := range []byte(",;\t|") {
			t := Table{Delimiter: delimiter, Skip: i + 1}
			if t.Names, _ = t.split(strings.TrimRight(line, "\r")); i < 50 && len(t.Names) > 0 {
				all = append(all, t)
			}
		}
	}
	return all
}

var (
	errOpenQuote  = errors.New("a quoted cell is never closed")
	errAfterQuote = errors.New(`a quoted cell goes on after its closing quote; write a quote inside it as ""`)
)

// split cuts a record into trimmed cells. A quote counts only at the start of one.
func (t Table) split(text string) (cells []string, err error) {
	blank := strings.ReplaceAll(" \t\u00A0", string(t.Delimiter), "")
	for {
		text = strings.TrimLeft(text, blank)
		var cell string
		switch {
		case t.RawFrom > 0 && len(cells) == t.RawFrom && strings.HasPrefix(text, "{"):
			return append(cells, strings.TrimRight(text, blank+string(t.Delimiter))), nil
		case strings.HasPrefix(text, `"`), strings.HasPrefix(text, `="`): // The second keeps a spreadsheet from reading a number.
			if cell, text, err = unquote(text[strings.IndexByte(text, '"')+1:]); err != nil {
				return nil, err
			}
			if text = strings.TrimLeft(text, blank); text != "" && text[0] != t.Delimiter {
				return nil, errAfterQuote
			}
		default:
			end := strings.IndexByte(text, t.Delimiter)
			if end < 0 {
				end = len(text)
			}
			cell, text = text[:end], text[end:]
		}
		if cells = append(cells, strings.TrimSpace(cell)); text == "" {
			return cells, nil
		}
		text = text[1:]
	}
}

func unquote(text string) (cell, rest string, err error) {
	for end := 0; ; end += 2 {
		next := strings.IndexByte(text[end:], '"')
		if next < 0 {
			return "", "", errOpenQuote
		}
		if end += next; !strings.HasPrefix(text[end:], `""`) {
			return strings.ReplaceAll(text[:end], `""`, `"`), text[end+1:], nil
		}
	}
}

// A cell may hold line breaks, but a stray quote must not swallow the rows after it.
const maxCellLines, maxCellBytes = 500, 64 << 10

func (t Table) record(l *lines, text string) ([]string, error) {
	cells, err := t.split(text)
	var more []string
	for errors.Is(err, errOpenQuote) && len(more) < maxCellLines && len(text) < maxCellBytes {
		line, readErr := l.next()
		if errors.Is(readErr, errTooLong) {
			line = "\x00" // It stands for the line, and is refused as no text.
		} else if readErr != nil {
			break
		}
		more, text = append(more, line), text+"\n"+line
		cells, err = t.split(text)
	}
	isRow := func(line string) bool {
		alone, _ := t.split(line)
		return (len(alone) == len(t.Names) || t.RawFrom > 0 && len(alone) > t.RawFrom) && strings.Contains(line, "@")
	}
	if err != nil && len(more) > 0 || slices.ContainsFunc(more, isRow) {
		l.unread(more)
		err = errOpenQuote
	}
	return cells, cmp.Or(err, checkText(text))
}

func looksLikeRow(t Table, line string, cells []string) bool {
	return len(cells) == len(t.Names) && (len(cells) > 1 || !strings.HasPrefix(line, "# ")) || strings.Contains(line, "@") && len(cells) > 1 && !strings.HasPrefix(line, "# ")
}

// rowsStartWithHash reports whether # belongs to the first column, as in an id of #1001, and so starts no comment.
func (f *File) rowsStartWithHash(t Table) bool {
	head, _ := f.head() // Open has read it.
	all := strings.Split(head, "\n")
	return !slices.ContainsFunc(all[min(t.Skip, len(all)):], func(line string) bool {
		return strings.TrimSpace(line) != "" && !numbered.MatchString(line)
	})
}

var numbered = regexp.MustCompile(`^#[\w-]*\d[\w-]*[,;\t|]`)

// CSV calls use for each row that has anything in it, until use fails.
func (f *File) CSV(t Table, use func(Row) error) error {
	text, err := f.text()
	if err != nil {
		return err
	}
	l, hasComments := &lines{text: text}, !f.rowsStartWithHash(t)
	return l.each(func(line string, row Row) error {
		if row.Line <= t.Skip {
			return nil
		}
		if hasComments && strings.HasPrefix(line, "#") {
			if cells, _ := t.split(line); !looksLikeRow(t, line, cells) {
				return nil
			}
			row.Err = errors.New("the row starts with #; delete it if it is a comment, or else put its first cell in quotes")
		}
		if row.Err == nil {
			row.Values, row.Err = t.record(l, line)
		}
		if row.Err == nil && slices.Equal(row.Values, t.Names) { // Files have been joined.
			return nil
		}
		// Some programs omit empty cells at the end of a row, so only the last row can be recognized as truncated.
		if row.Err == nil && l.unended && len(l.back) == 0 && t.RawFrom == 0 && len(row.Values) < len(t.Names) {
			row.Err = errors.New("the file ends in the middle of this row; if the row is whole, end it with a line break")
		}
		for len(row.Values) > 0 && row.Values[len(row.Values)-1] == "" {
			row.Values = row.Values[:len(row.Values)-1]
		}
		switch {
		case row.Err != nil:
			row.Values = nil
		case len(row.Values) == 0:
			return nil
		case len(row.Values) > len(t.Names):
			row.Err, row.Values = fmt.Errorf("the row has %d cells for %d columns; quote a cell that holds %q", len(row.Values), len(t.Names), t.Delimiter), nil
		default:
			row.Names, row.Values = t.Names, append(row.Values, make([]string, len(t.Names)-len(row.Values))...)
		}
		return use(row)
	})
}

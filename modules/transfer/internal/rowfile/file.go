// Package rowfile reads rows from CSV, JSON and JSON Lines, as people and
// programs really save them. It streams, and can read a file more than once.
package rowfile

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
)

// File is text whose encoding is known.
type File struct {
	// Size is in bytes, as stored.
	Size int64
	// Guess says which code page was assumed, if one was.
	Guess string
	// Progress, if it is set, is called with the number of stored bytes that have been read.
	Progress func(read int64)

	data     io.ReaderAt
	gzipped  bool
	encoding encoding.Encoding // nil for UTF-8
	onlyCR   bool
}

const headSize = 256 << 10

// Open detects how data is compressed and encoded. encodingName overrides the detected encoding, unless there is a byte-order mark.
func Open(data io.ReaderAt, size int64, encodingName string) (*File, error) {
	f := &File{data: data, Size: size}
	magic := make([]byte, 2)
	_, _ = data.ReadAt(magic, 0) // Reading it whole will report any error.
	f.gzipped = string(magic) == "\x1F\x8B"
	if err := f.checkNotBinary(); err != nil {
		return nil, err
	}
	if err := f.findEncoding(encodingName); err != nil {
		return nil, err
	}
	head, err := f.head()
	if strings.TrimSpace(head) == "" && err == nil {
		err = errors.New("it is empty")
	}
	f.onlyCR = strings.Count(head, "\r") > 2*strings.Count(head, "\n")
	return f, err
}

type watched struct{ *File }

func (w watched) ReadAt(p []byte, offset int64) (int, error) {
	if w.Progress != nil {
		w.Progress(offset)
	}
	return w.data.ReadAt(p, offset)
}

func (f *File) bytes() (r io.Reader, err error) {
	if r = io.NewSectionReader(watched{f}, 0, f.Size); f.gzipped {
		return gzip.NewReader(r)
	}
	return r, nil
}

// text starts again from the first character. Bytes that are not UTF-8 pass through, and spoil only their row.
func (f *File) text() (*bufio.Reader, error) {
	r, err := f.bytes()
	if err != nil {
		return nil, err
	}
	if f.encoding != nil {
		r = f.encoding.NewDecoder().Reader(r)
	}
	if f.onlyCR {
		r = crReader{r}
	}
	text := bufio.NewReaderSize(r, 64<<10)
	for mark, _ := text.Peek(len(byteOrderMark)); string(mark) == byteOrderMark; mark, _ = text.Peek(len(byteOrderMark)) {
		_, _ = text.Discard(len(byteOrderMark)) // Peek has buffered it.
	}
	return text, nil
}

const byteOrderMark = "\uFEFF"

func (f *File) head() (string, error) {
	text, err := f.text()
	if err != nil {
		return "", err
	}
	head, err := io.ReadAll(io.LimitReader(text, headSize))
	return string(head), err
}

// IsJSON reports whether the text starts as JSON does.
func (f *File) IsJSON() bool {
	head, _ := f.head() // Open has read it.
	return jsonStart.MatchString(head)
}

var jsonStart = regexp.MustCompile(`^(\s*(#|//).*\n|\s*/\*(?s:.*?)\*/)*\s*(\{|\[\s*([{\[\]]|//|/\*))`)

// crReader reads the line endings of old Macs.
type crReader struct{ io.Reader }

func (r crReader) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	copy(p, bytes.ReplaceAll(p[:n], []byte("\r"), []byte("\n")))
	return n, err
}

// Row is a record of a file.
type Row struct {
	// Line is where it starts, from 1.
	Line int
	// Names and Values pair up. A JSON string is unquoted, null is empty, and any other value is its JSON.
	Names, Values []string
	// JSON is the whole object, in a JSON file.
	JSON string
	// Err says why the row could not be read.
	Err error
}

// maxRow bounds memory. The longest real row is a tenant's roles in an export.
const maxRow = 16 << 20

var (
	errTooLong  = errors.New("the row is longer than 16 MiB")
	errEncoding = errors.New("the row is not text in the file's encoding; save the whole file as UTF-8, or give --encoding")
)

func checkText(text string) error {
	if !utf8.ValidString(text) || strings.ContainsRune(text, 0) {
		return errEncoding
	}
	return nil
}

// lines reads lines without their endings, and can push some back.
type lines struct {
	text   *bufio.Reader
	number int
	back   []string
	// unended is true once a line with no line break has been read.
	unended bool
}

// next returns io.EOF after the last line, and errTooLong instead of a line that is too long.
func (l *lines) next() (string, error) {
	if l.number++; len(l.back) > 0 {
		line := l.back[0]
		l.back = l.back[1:]
		return line, nil
	}
	var line []byte
	for {
		part, err := l.text.ReadSlice('\n')
		if len(line) <= maxRow {
			line = append(line, part...)
		}
		switch {
		case errors.Is(err, bufio.ErrBufferFull):
			continue
		case err != nil && (len(line) == 0 || !errors.Is(err, io.EOF)):
			l.number--
			return "", err
		case len(line) > maxRow:
			return "", errTooLong
		}
		l.unended = err != nil
		// Concatenated files have a byte-order mark in the middle, and DOS ends a file with Ctrl-Z.
		return strings.TrimPrefix(strings.TrimRight(string(line), "\r\n\x1A"), byteOrderMark), nil
	}
}

func (l *lines) unread(read []string) {
	l.back, l.number = slices.Concat(read, l.back), l.number-len(read)
}

// each calls use for every line that is not blank. A line that is too long comes with an error.
func (l *lines) each(use func(line string, row Row) error) error {
	for {
		line, err := l.next()
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil && !errors.Is(err, errTooLong):
			return err
		case err == nil && strings.TrimSpace(line) == "":
			continue
		}
		if err := use(line, Row{Line: l.number, Err: err}); err != nil {
			return err
		}
	}
}

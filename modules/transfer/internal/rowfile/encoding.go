package rowfile

import (
	"bufio"
	"cmp"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	xunicode "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/latchkey/latchkey/internal/lazy"
)

func (f *File) findEncoding(name string) error {
	named, err := htmlindex.Get(cmp.Or(name, "utf-8"))
	if err != nil {
		return fmt.Errorf("--encoding takes a name such as utf-8, windows-1252, windows-1251 or shift_jis, not %q", name)
	}
	stored, err := f.bytes()
	if err != nil {
		return err
	}
	raw := bufio.NewReaderSize(stored, 64<<10)
	peeked, _ := raw.Peek(4) // A short file is judged by what it has.
	// Without a byte-order mark, UTF-16 is recognized by the zero byte beside each ASCII character.
	switch start := string(peeked); {
	case strings.HasPrefix(start, byteOrderMark):
	case start == "\xFF\xFE\x00\x00":
		f.encoding = utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case start == "\x00\x00\xFE\xFF":
		f.encoding = utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case strings.HasPrefix(start, "\xFF\xFE"), len(start) == 4 && start[1] == 0 && start[3] == 0:
		f.encoding = xunicode.UTF16(xunicode.LittleEndian, xunicode.IgnoreBOM)
	case strings.HasPrefix(start, "\xFE\xFF"), len(start) == 4 && start[0] == 0 && start[2] == 0:
		f.encoding = xunicode.UTF16(xunicode.BigEndian, xunicode.IgnoreBOM)
	case name == "":
		return f.guessCodePage(raw)
	case named != xunicode.UTF8:
		f.encoding = named
	}
	return nil
}

// guessCodePage reads the whole file, since its first accent may be in its last line. Text
// that is not UTF-8 is treated as Windows-1252 only if it then reads as Western words.
func (f *File) guessCodePage(raw *bufio.Reader) error {
	var unicodeLines, otherLines int
	var first, doubt string
	err := (&lines{text: raw}).each(func(line string, row Row) error {
		if utf8.ValidString(line) {
			if utf8.RuneCountInString(line) < len(line) {
				unicodeLines++
			}
			return nil
		}
		otherLines++
		western, _ := charmap.Windows1252.NewDecoder().String(line) // Every byte decodes to something.
		if first == "" {
			first = fmt.Sprintf("line %d has %q", row.Line, accented().FindString(western))
		}
		if odd := notWestern().FindString(western); odd != "" && doubt == "" {
			doubt = fmt.Sprintf("line %d would have %q", row.Line, odd)
		}
		return nil
	})
	switch {
	case err != nil || otherLines <= unicodeLines:
		return err
	case doubt != "" || unicodeLines > 0:
		return fmt.Errorf("it is not UTF-8, and its code page cannot be told (in Windows-1252, %s); save it as UTF-8, or give --encoding, such as windows-1251",
			cmp.Or(doubt, first))
	}
	f.encoding = charmap.Windows1252
	f.Guess = "The file is not UTF-8 and is read as Windows-1252, in which " + first + "; --encoding names another"
	return nil
}

var (
	accented = lazy.Regexp(`\pL{0,12}[^\x00-\x7F]\pL{0,12}`)
	// Other code pages come out as runs of accents, signs inside words, or capitals inside them.
	notWestern = lazy.Regexp(`[^\x00-\x7F]{4,12}|\x{FFFD}|[\x{80}-\x{9F}]|[A-Za-z][¡-©«-³µ-¹»-¾×÷ƒ†‡ˆ‰˜]|[¢-©¬-³¶-¹¼-¿×÷ƒ†‡ˆ‰˜][a-z]|[a-z][À-ÞŠŒŽŸ]`)
)

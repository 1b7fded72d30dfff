package rowfile

import (
	"errors"
	"io"
	"regexp"
	"strings"
)

const (
	unpack    = "; unpack it, and import the CSV or JSON file inside"
	saveTable = "export the table of users as CSV with a header"
)

// binaries are the binary formats that are recognized by the bytes at an offset.
var binaries = []struct {
	offset      int
	magic, what string
}{
	{0, "PK\x03\x04", "a workbook or a zip archive; save it as CSV, or unpack it"},
	{0, "\xD0\xCF\x11\xE0", "a workbook; save it as CSV"},
	{0, "SQLite format 3\x00", "a SQLite database; " + saveTable + ", as with sqlite3 -header -csv, or run user export if it is Latchkey's"},
	{0, "PGDMP", "a PostgreSQL archive; restore it with pg_restore, and " + saveTable},
	{0, "\x6D\xE2\x99\x81", "a MongoDB archive; restore it, and write the users with mongoexport"},
	{5, "_id\x00", "BSON; turn it into JSON with bsondump"},
	{0, "PAR1\x15", "a Parquet file; save it as CSV"},
	{0, "%PDF-", "a PDF; " + saveTable},
	{0, "-----BEGIN PGP MESSAGE", "encrypted with PGP; decrypt it first"},
	{257, "ustar\x00", "a tar archive" + unpack},
	{257, "ustar  \x00", "a tar archive" + unpack},
	{4, "1AY&SY", "compressed with bzip2" + unpack},
	{0, "\xFD7zXZ\x00", "compressed with xz" + unpack},
	{0, "\x28\xB5\x2F\xFD", "compressed with Zstandard" + unpack},
	{0, "7z\xBC\xAF", "a 7-Zip archive" + unpack},
	{0, "Rar!\x1A", "a RAR archive" + unpack},
}

func (f *File) checkNotBinary() error {
	stored, err := f.bytes()
	if err != nil {
		return err
	}
	start, _ := io.ReadAll(io.LimitReader(stored, 512)) // Reading it whole will report any error.
	for _, b := range binaries {
		if strings.HasPrefix(string(start[min(b.offset, len(start)):]), b.magic) {
			return errors.New("it is " + b.what)
		}
	}
	return nil
}

// texts are the text formats that are recognized by one line.
var texts = []struct {
	line *regexp.Regexp
	what string
}{
	{regexp.MustCompile(`(?im)^\s*(COPY \S+ .*FROM stdin|(INSERT|REPLACE)( IGNORE)? (INTO )?\S+\s*(\(|VALUES\b)|CREATE TABLE (IF NOT EXISTS )?\S+\s*\(|-- (MySQL|MariaDB|PostgreSQL database|phpMyAdmin SQL) dump)`),
		"a SQL dump; load it into a database, and " + saveTable + `, as with psql --csv -c "SELECT * FROM users"`},
	{regexp.MustCompile("^\\s*```"), "inside a Markdown code block; delete the lines with ```"},
	{regexp.MustCompile(`(?im)^dn::? ?\S`), "LDIF, from an LDAP directory; export the entries as CSV with a header, such as uid,mail,givenName,surname"},
	{regexp.MustCompile(`(?i)^\s*<(!doctype html|html|table)`), "an HTML page, perhaps saved in place of a download; " + saveTable},
	{regexp.MustCompile(`^\s*<[?!A-Za-z]`), "XML; export the users as CSV or JSON"},
	{regexp.MustCompile(`(?m)^[\w.@-]+:[^:\s]*:\d*:\d*:.*:|^[\w.@-]+:(\$\w+\$|\{SHA\})\S+\r?$`),
		"a passwd or htpasswd file; turn it into CSV with the header username,password_hash, and give --email-domain"},
	{regexp.MustCompile(`(?m)^ *- +"?\w+"?:( |\r?$)|^\w+:\r?\n +\w+:`), "YAML; turn it into JSON, as with yq -o json"},
}

// CheckNotOtherText returns an error that names the format, if the file's first lines are
// in a known format other than CSV. If lines is 0 it looks at the whole start of the file.
func (f *File) CheckNotOtherText(lines int) error {
	head, _ := f.head() // Open has read it.
	if parts := strings.SplitAfterN(head, "\n", lines+1); lines > 0 && len(parts) > lines {
		head = strings.Join(parts[:lines], "")
	}
	for _, t := range texts {
		if t.line.MatchString(head) {
			return errors.New("it is " + t.what)
		}
	}
	return nil
}

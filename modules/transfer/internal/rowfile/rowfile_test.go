package rowfile

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"slices"
	"strings"
	"testing"
	"time"
)

func FuzzFile(f *testing.F) {
	for _, seed := range []string{
		"a,b\n1,\"x\ny\"\n\"open,2\n3,4,5", "\xFF\xFEa\x00\t\x00b\x00\n\x001\x00", "a;b\r=\"1\";\xEB\r", "\x1F\x8B\x08", "\uFEFF{\"a\":1}\n{broken\n",
		`{"users":[{"a":"\u0000"},1,{"b":{"c":[]}}],"x":{}}`, "[{}\n,{\"a\":null}] [", `{"data":[`, "{\n\"a\":1\n}\n{}",
		"a,b\n# note\n#1,2\n", "// note\n{\"a\":NaN}\n", `{"x":` + strings.Repeat("[", 200),
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		file, err := Open(bytes.NewReader(data), int64(len(data)), "")
		if err != nil {
			return
		}
		last := 1
		check := func(row Row) error {
			if row.Line < last || len(row.Names) != len(row.Values) || checkText(strings.Join(row.Values, " ")) != nil {
				t.Errorf("after line %d comes %+v", last, row)
			}
			last = row.Line
			return nil
		}
		_ = file.JSON(check)
		if envelope, err := file.Envelope("x"); err == nil && envelope != "" && !json.Valid([]byte(envelope)) {
			t.Errorf("the envelope is %q", envelope)
		}
		if openings := file.Openings(); len(openings) > 0 {
			last = 1
			_ = file.CSV(openings[len(data)%len(openings)], check)
		}
	})
}

func FuzzCellsComeBackAsWritten(f *testing.F) {
	f.Add(`a "quoted", word`, "two\nlines")
	f.Add(`="1"`, `"`)
	f.Fuzz(func(t *testing.T, a, b string) {
		var text strings.Builder
		if err := csv.NewWriter(&text).WriteAll([][]string{{a, b}}); err != nil {
			t.Fatal(err)
		}
		got, err := Table{Delimiter: ','}.split(strings.TrimSuffix(text.String(), "\n"))
		if err != nil || !slices.Equal(got, []string{strings.TrimSpace(a), strings.TrimSpace(b)}) {
			t.Errorf("%q comes back as %q, %v", text.String(), got, err)
		}
	})
}

func FuzzDates(f *testing.F) {
	for _, seed := range []string{"2024-02-13T01:02:03Z", "13/2/24 1:02 pm", "Tue, 13th Feb 2024 at 1:02:60,5 GMT+01", "45335.5", "1e400", "NaN", "0000-01-01T00:00:00+01:00"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		got, err := new(Dates).Read(text, 1)
		if again, _ := new(Dates).Read(got.Format(time.RFC3339Nano), 1); err == nil && !again.Equal(got) {
			t.Errorf("%q is read as %v, which cannot be stored", text, got)
		}
	})
}

package rowfile

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/latchkey/latchkey/internal/lazy"
)

// The words are those that databases write, and spreadsheets in several languages.
var (
	truths     = strings.Fields("true t yes y 1 1.0 -1 on x ✓ ✔ b'1' wahr ja vrai oui verdadero sí si verdadeiro sim vero waar sant prawda истина да")
	falsehoods = strings.Fields("false f no n 0 0.0 off b'0' falsch nein faux non falso não onwaar nee falskt fałsz ложь нет")
)

var harmless = lazy.Regexp(`^(\pL{0,7}|\d{1,3}|\d{1,4}[-/.][\d :/.,+TZ-]{1,35})$`)

// Shown quotes a cell for a message, unless it could be a secret that has slipped into the wrong column.
func Shown(text string) string {
	if harmless().MatchString(text) {
		return strconv.Quote(text)
	}
	return fmt.Sprintf("a text of %d characters", utf8.RuneCountInString(text))
}

// Bool reads a spelling of true or false. Its error completes a sentence that starts with a column's name.
func Bool(text string) (bool, error) {
	word := strings.ToLower(text)
	if slices.Contains(truths, word) || slices.Contains(falsehoods, word) {
		return slices.Contains(truths, word), nil
	}
	return false, fmt.Errorf("is %s, which is neither true nor false", Shown(text))
}

// Dates reads dates and times. A time with no zone is in UTC. The meaning of 01/02/2024 is
// learnt from the file's other dates, so the file must be read once before the results are used.
type Dates struct {
	// Order is "dmy" or "mdy", or empty until Settle.
	Order string
	// An example of each, with its line.
	dayFirst, monthFirst, either string
}

var (
	clock        = regexp.MustCompile(`(?i)(?:T|,? +(?:at )?)(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)? *(?:([ap])\.?m\.?)? *(?:Z|UTC|GMT)? *(?:([+-]\d\d):?(\d\d)?(?: [A-Z]{3,5})?)?(?: m=\S+| \(.*\))?$`)
	threeNumbers = regexp.MustCompile(`^(\d{1,4})([-/.]) ?(\d{1,2})[-/.] ?(\d{1,4})\.?$`)
	ordinal      = regexp.MustCompile(`(\d)(?:st|nd|rd|th)\b`)
	weekday      = regexp.MustCompile(`(?i)^(mon|tue|wed|thu|fri|sat|sun)[a-z]* `)
)

// Read returns a time in the years 1 to 9999. Its error completes a sentence that starts with a column's name.
func (d *Dates) Read(text string, line int) (time.Time, error) {
	t, err := time.Parse(time.RFC3339Nano, text)
	if err != nil {
		t = d.spelled(strings.Join(strings.Fields(text), " "), line)
	}
	if t = t.UTC(); t.IsZero() && err != nil || t.Year() < 1 || t.Year() > 9999 {
		return time.Time{}, fmt.Errorf("is %s, which is not a date; write it as 2024-12-31 or 2024-12-31T23:59:00Z", Shown(text))
	}
	return t, nil
}

// spelled returns the zero time for what it cannot read.
func (d *Dates) spelled(text string, line int) time.Time {
	if t, err := time.Parse("20060102", text); err == nil {
		return t
	}
	if n, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64); err == nil {
		return counted(n)
	}
	match := clock.FindStringSubmatch(text)
	if match == nil {
		return d.day(text, line)
	}
	n := make([]int, len(match))
	for i, digits := range match {
		n[i], _ = strconv.Atoi(digits) // What is left out is zero.
	}
	day, half := d.day(strings.TrimSuffix(text, match[0]), line), strings.ToLower(match[5])
	if day.IsZero() || n[1] > 23 || n[2] > 59 || n[3] > 60 || half != "" && n[1] > 12 {
		return time.Time{}
	}
	if half != "" {
		n[1] = n[1]%12 + 12*strings.Count(half, "p")
	}
	if strings.HasPrefix(match[6], "-") {
		n[7] = -n[7]
	}
	nanos, _ := strconv.Atoi((match[4] + "000000000")[:9])
	return time.Date(day.Year(), day.Month(), day.Day(), n[1]-n[6], n[2]-n[7], n[3], nanos, time.UTC)
}

// counted reads a spreadsheet's day number, or Unix seconds, milliseconds or microseconds. Their ranges do not overlap.
func counted(n float64) time.Time {
	switch {
	case n >= 20_000 && n < 80_000:
		return time.Date(1899, 12, 30, 0, 0, int(math.Round(n*86400)), 0, time.UTC)
	case n >= 1e8 && n < 1e11:
		return time.UnixMicro(int64(math.Round(n * 1e6)))
	case n >= 1e11 && n < 1e14:
		return time.UnixMilli(int64(n))
	case n >= 1e14 && n < 1e17:
		return time.UnixMicro(int64(n))
	}
	return time.Time{}
}

func firstFit(text string, layouts ...string) time.Time {
	for _, layout := range layouts {
		if t, err := time.Parse(layout, text); err == nil {
			return t
		}
	}
	return time.Time{}
}

func (d *Dates) day(text string, line int) time.Time {
	match := threeNumbers.FindStringSubmatch(text)
	if match == nil {
		words := strings.FieldsFunc(ordinal.ReplaceAllString(text, "$1"), func(r rune) bool { return strings.ContainsRune(" ,-./", r) })
		return firstFit(weekday.ReplaceAllString(strings.Join(words, " "), ""), "2 Jan 2006", "2 January 2006", "Jan 2 2006", "January 2 2006", "2 Jan 06", "2006 Jan 2")
	}
	numbers := match[1] + " " + match[3] + " " + match[4]
	if len(match[1]) == 4 {
		return firstFit(numbers, "2006 1 2")
	}
	dmy, mdy := firstFit(numbers, "2 1 2006", "2 1 06"), firstFit(numbers, "1 2 2006", "1 2 06")
	example := fmt.Sprintf("%s in line %d", text, line)
	switch {
	case d.Order == "mdy" && match[2] != ".":
		return mdy
	case d.Order == "dmy", match[2] == ".", dmy.Equal(mdy): // Nobody writes the month first with dots.
	case mdy.IsZero():
		d.dayFirst = cmp.Or(d.dayFirst, example)
	case dmy.IsZero():
		d.monthFirst = cmp.Or(d.monthFirst, example)
		return mdy
	default:
		d.either = cmp.Or(d.either, example)
	}
	return dmy
}

// Settle fixes the order from what Read has seen, or says why it cannot.
func (d *Dates) Settle() error {
	const fix = "; give --date-order dmy or --date-order mdy"
	switch {
	case d.Order != "":
	case d.dayFirst != "" && d.monthFirst != "":
		return fmt.Errorf("it has the day first in %s, and the month first in %s%s", d.dayFirst, d.monthFirst, fix)
	case d.monthFirst != "":
		d.Order = "mdy"
	case d.dayFirst == "" && d.either != "":
		return fmt.Errorf("the date %s could have the day or the month first%s", d.either, fix)
	default:
		d.Order = "dmy"
	}
	return nil
}

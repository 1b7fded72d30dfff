package promises

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tidwall/gjson"

	. "github.com/latchkey/latchkey/internal/apptest"
)

func jsonOf(t *testing.T, value any) string {
	t.Helper()
	data, err := json.Marshal(value)
	Must(t, err)
	return string(data)
}

// lostJSON lists the values of before that now lacks. An object may have gained fields.
func lostJSON(at, before, now string) (breaks []string) {
	old, kept := gjson.Parse(before), gjson.Parse(now)
	switch {
	case old.IsObject() && kept.IsObject():
		oldFields, keptFields := old.Map(), kept.Map()
		for _, name := range slices.Sorted(maps.Keys(oldFields)) {
			breaks = append(breaks, lostJSON(at+"/"+name, oldFields[name].Raw, keptFields[name].Raw)...)
		}
	case old.IsArray() && kept.IsArray() && len(old.Array()) == len(kept.Array()):
		keptItems := kept.Array()
		for i, item := range old.Array() {
			breaks = append(breaks, lostJSON(fmt.Sprint(at, "/", i), item.Raw, keptItems[i].Raw)...)
		}
	case !kept.Exists():
		return []string{at + " is gone"}
	case old.Type != kept.Type || old.String() != kept.String() && !sameInstant(old.Str, kept.Str):
		return []string{fmt.Sprintf("%s was %.200s, and is %.200s", at, strings.Join(strings.Fields(before), " "), now)}
	}
	return breaks
}

// sameInstant allows for the machine's time zone.
func sameInstant(a, b string) bool {
	first, errA := time.Parse(time.RFC3339, a)
	second, errB := time.Parse(time.RFC3339, b)
	return errA == nil && errB == nil && first.Equal(second)
}

func TestLostJSON(t *testing.T) {
	const before = `{"a": [{"b": 1}], "c": null, "d": "2021-03-04T05:00:00Z"}`
	for now, want := range map[string]string{
		`{"a":[{"b":1,"x":2}],"c":null,"d":"2021-03-04T06:00:00+01:00","y":3}`: "",
		`{"a":[{"b":"1"}],"c":null,"d":"2021-03-04T05:00:00Z"}`:                `/a/0/b was 1, and is "1"`,
		`{"a":[],"c":null,"d":"2021-03-04T05:00:00Z"}`:                         `/a was [{"b": 1}], and is []`,
		`{"a":[{"b":1}],"d":"2021-03-04T05:00:00Z"}`:                           "/c is gone",
		`{"a":[{"b":1}],"c":null,"d":"2021-03-04T06:00:00Z"}`:                  `/d was "2021-03-04T05:00:00Z", and is "2021-03-04T06:00:00Z"`,
	} {
		Equal(t, "the breaks of "+now, strings.Join(lostJSON("", before, now), "\n"), want)
	}
}

package packed

import (
	"strconv"
	"strings"
	"testing"
)

func textOf(t Table, group, name string) string {
	if r, found := t.Get(group, name); found {
		return r.Text()
	}
	return "none"
}

func TestKeysAndTablesAreApart(t *testing.T) {
	memory := NewMemory(1)
	defer memory.Release()
	one, other := memory.NewTable(), memory.NewTable()
	one.Set("ab", "c", Writer{}.Texts("first"))
	one.Set("a", "bc", Writer{}.Texts("second"))
	one.Set("gone", "", Writer{}.Texts("third"))
	one.Delete("gone", "")
	one.Set("grown", "", Writer{}.Texts("small"))
	one.Set("grown", "", Writer{}.Texts(strings.Repeat("x", 64<<10)))
	got := []string{textOf(one, "ab", "c"), textOf(one, "a", "bc"), textOf(one, "", "abc"), textOf(other, "ab", "c"), textOf(one, "gone", ""), textOf(one, "grown", "")}
	if text := strings.Join(got, " "); text != "first second none none none none" {
		t.Error(text)
	}
}

func TestAFullMemoryDropsTheOldestAndMixesNothingUp(t *testing.T) {
	const size, values = 32 << 20, 200_000
	memory := NewMemory(size)
	defer memory.Release()
	table, padding := memory.NewTable(), strings.Repeat("x", 500)
	for i := range values {
		table.Set("", strconv.Itoa(i), Writer{}.Texts(strconv.Itoa(i), padding))
	}
	kept := 0
	for i := range values {
		switch got := textOf(table, "", strconv.Itoa(i)); {
		case got == strconv.Itoa(i):
			kept++
		case got != "none" || i >= values-10_000:
			t.Fatalf("key %d has %s", i, got)
		}
	}
	if kept > size/len(padding) || kept < size/len(padding)*3/4 {
		t.Errorf("%d values are kept", kept)
	}
}

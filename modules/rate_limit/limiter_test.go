package rate_limit

import (
	"fmt"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/latchkey/latchkey/internal/bounded"
)

func TestMemoryIsBounded(t *testing.T) {
	c := newClass(5, time.Hour, 100)
	for i := range 10_000 {
		c.add(bounded.Key{Name: strconv.Itoa(i)}, 1, time.Now())
	}
	// Entries are dropped in the background.
	for deadline := time.Now().Add(time.Minute); len(slices.Collect(c.windows.Keys())) > 100; time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("more than 100 callers are remembered")
		}
	}
}

func FuzzParseRate(f *testing.F) {
	for _, seed := range []string{"30/15m", "5 / m", "0/1m", "30", "1/1ms", "-1/-1h"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		limit, window, ok := parseRate(text)
		if again, same, _ := parseRate(fmt.Sprint(limit, "/", window)); ok && (limit < 1 || window < time.Second || again != limit || same != window) {
			t.Fatalf("%q reads as %d in %s", text, limit, window)
		}
	})
}

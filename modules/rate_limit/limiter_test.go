package rate_limit

import (
	"fmt"
	"strconv"
	"testing"
	"time"
)

func TestMemoryIsBounded(t *testing.T) {
	c := newClass(5, time.Hour, 100)
	for i := range 10_000 {
		c.add(caller{userID: strconv.Itoa(i)}, 1, time.Now())
	}
	if c.windows.CleanUp(); c.windows.EstimatedSize() > 100 {
		t.Errorf("%d callers are remembered", c.windows.EstimatedSize())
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

package rate_limit

import (
	"fmt"
	"testing"
	"time"
)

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

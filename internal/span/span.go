// Package span reads lengths of time as settings and policies write them.
package span

import (
	"strconv"
	"strings"
	"time"
)

// Parse is time.ParseDuration, and also accepts a whole number of days, such as 7d.
func Parse(text string) (time.Duration, error) {
	if count, ok := strings.CutSuffix(text, "d"); ok {
		days, err := strconv.ParseUint(count, 10, 16)
		return time.Duration(days) * 24 * time.Hour, err
	}
	return time.ParseDuration(text)
}

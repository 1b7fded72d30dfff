// Package lazy compiles regular expressions when they are first used. One with a counted
// repeat takes up to hundreds of KiB, which every process would otherwise hold from its start.
package lazy

import (
	"regexp"
	"sync"
)

// Regexp returns a function that compiles an expression once, and panics if it is wrong.
func Regexp(expression string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}

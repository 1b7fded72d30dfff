package program

import "fmt"

// Count writes a number with its noun for a command's output, as in "1 user" and "2 users".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}

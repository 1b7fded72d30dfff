package rowfile

import "fmt"

// maxDepth is how far JSON may nest. Each level costs memory in the decoder, and time in whatever walks a row.
const maxDepth = 100

var errTooDeep = fmt.Errorf("the JSON is nested more than %d levels deep", maxDepth)

// nesting follows the depth of JSON that comes in pieces.
type nesting struct {
	depth           int
	quoted, escaped bool
}

func (n *nesting) tooDeep() bool { return n.depth > maxDepth }

// pass returns how many bytes of text come before the one that is too deep.
func (n *nesting) pass(text string) int {
	for i := range len(text) {
		switch c := text[i]; {
		case n.escaped:
			n.escaped = false
		case c == '"':
			n.quoted = !n.quoted
		case n.quoted:
			n.escaped = c == '\\'
		case c == '[', c == '{':
			if n.depth++; n.tooDeep() {
				return i
			}
		case c == ']', c == '}':
			n.depth = max(n.depth-1, 0)
		}
	}
	return len(text)
}

// CheckDepth refuses JSON that nests too far, without parsing it.
func CheckDepth(text string) error {
	if new(nesting).pass(text) < len(text) {
		return errTooDeep
	}
	return nil
}

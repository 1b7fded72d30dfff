package password

import (
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/trustelem/zxcvbn/frequency"
)

// packedLists replaces zxcvbn's lists once [PackWords] has run. Line breaks separate the words.
var packedLists map[string]string

// PackWords moves zxcvbn's 94,000 words into a few strings, and empties the library's own lists, which otherwise take
// a third of each garbage collection. Call it at the start of a program in which nothing else uses that library.
func PackWords() {
	packedLists = map[string]string{}
	for name, list := range frequency.FrequencyLists {
		packedLists[name] = strings.Join(list, "\n")
	}
	frequency.FrequencyLists = nil
}

// wordsOf lists one of zxcvbn's lists, the most used word first.
func wordsOf(name string) iter.Seq[string] {
	if packedLists == nil {
		return slices.Values(frequency.FrequencyLists[name])
	}
	return strings.SplitSeq(packedLists[name], "\n")
}

// allWords lists passwords, names and English words.
func allWords(yield func(string) bool) {
	for _, name := range slices.Concat(slices.Collect(maps.Keys(frequency.FrequencyLists)), slices.Collect(maps.Keys(packedLists))) {
		for word := range wordsOf(name) {
			if !yield(word) {
				return
			}
		}
	}
}

// amongPasswords reports whether text is among the most common passwords, up to the rank most.
func amongPasswords(text string, most int) bool {
	for word := range wordsOf("passwords") {
		if most--; most < 0 || word == text {
			return most >= 0
		}
	}
	return false
}

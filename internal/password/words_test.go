package password

import (
	"math"
	"slices"
	"testing"

	"github.com/trustelem/zxcvbn/frequency"
)

func TestPackedWordsAreTheSameWords(t *testing.T) {
	original := frequency.FrequencyLists
	defer func() { frequency.FrequencyLists, packedLists = original, nil }()
	before, passwords := slices.Sorted(allWords), original["passwords"]
	PackWords()
	if after := slices.Sorted(allWords); len(before) < 90_000 || !slices.Equal(after, before) {
		t.Errorf("%d words have become %d others", len(before), len(after))
	}
	got := []bool{amongPasswords(passwords[999], 1000), amongPasswords(passwords[1000], 1000), amongPasswords(passwords[len(passwords)-1], math.MaxInt), amongPasswords("", math.MaxInt)}
	if !slices.Equal(got, []bool{true, false, true, false}) {
		t.Error(got)
	}
}

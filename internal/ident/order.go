package ident

import (
	"golang.org/x/text/collate"
	"golang.org/x/text/language"
)

// NameOrder returns the order of every list that is sorted by a name: Unicode's default collation. Letters decide
// first and accents second, and case does not count. The result is for one goroutine.
func NameOrder() *collate.Collator { return collate.New(language.Und, collate.IgnoreCase) }

package web

import (
	"strings"
	"testing"
)

func FuzzPackedReturn(f *testing.F) {
	for _, seed := range []string{"", ".", ".AAAA", "wiki?a=1", strings.Repeat("a/", 2000), packReturn(strings.Repeat("a", 1<<20))} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if size := len(unpackReturn(text)); size > max(len(text), maxUnpackedReturn) {
			t.Errorf("%q unpacks to %d bytes", text, size)
		}
		if address := "/" + text; len(address) <= maxUnpackedReturn && unpackReturn(packReturn(address)) != address {
			t.Errorf("%q does not survive", address)
		}
	})
}

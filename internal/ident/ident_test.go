package ident

import (
	"strings"
	"testing"
	"unicode"

	"golang.org/x/text/unicode/norm"
	"pgregory.net/rapid"
)

func TestKeys(t *testing.T) {
	// The spellings in a row are one name, and no two rows are.
	rows := [][]string{
		{"ada@example.com", "Ada@Example.COM", " ada@example.com\r\n", "\uFEFFada@example.com.", "ada@ｅxample。com"},
		{"ada+x@example.com"}, {"a.da@example.com"}, {"ａda@example.com"}, {"аda@example.com"}, {"ada@exаmple.com"},
		{"ada@faß.de", "ada@xn--fa-hia.de"}, {"ada@fass.de"},
		{"straße", "STRASSE", "STRAẞE"},
		{"ΟΔΥΣΣΕΎΣ", "οδυσσεύς"},
		{"ismail", "ISMAIL"}, {"ısmail"}, {"İsmail"},
		{"한글", "\u1112\u1161\u11AB\u1100\u1173\u11AF"},
		{"ᏣᎳᎩ", "ꮳꮃꭹ"},
	}
	owner := map[string]string{}
	for _, row := range rows {
		key := Key(row[0])
		if other, taken := owner[key]; taken {
			t.Errorf("%q matches %q", row[0], other)
		}
		owner[key] = row[0]
		for _, spelling := range row[1:] {
			if Key(spelling) != key {
				t.Errorf("%q has the key %q, and %q has %q", spelling, Key(spelling), row[0], key)
			}
		}
	}
}

func TestEmail(t *testing.T) {
	for _, good := range []string{"admin@localhost", "o'brien+a/b@sub.example", "用户@例子.广告", "a@my_host", "علی\u200Cرضا@example.com"} {
		if got, err := Email(" " + good + " "); got != good || err != nil {
			t.Errorf("%q gave %q, %v", good, got, err)
		}
	}
	for _, bad := range []string{
		"", "ada", "@example.com", "ada@", "a@b@c", "a b@example.com", "Ada <a@example.com>", "a@example..com", "a,b@example.com",
		"a@example.com\nBcc: b@example.com", "a\u200B@example.com", "a\u200D@example.com", "a\uFE0F@example.com", "\u3164@example.com",
		"a\xff@example.com", "a@[192.0.2.1]", strings.Repeat("a", 250) + "@example.com",
	} {
		if _, err := Email(bad); err == nil {
			t.Errorf("%q passed", bad)
		}
	}
}

func TestEveryLetterFoldsWithItsOtherCases(t *testing.T) {
	for r := range unicode.MaxRune {
		if other := unicode.SimpleFold(r); other != r && Fold(string(r)) != Fold(string(other)) {
			t.Errorf("%U and %U fold apart", r, other)
		}
	}
}

func TestKeyIgnoresEncodingAndPadding(t *testing.T) {
	text := rapid.StringOfN(rapid.RuneFrom(nil, unicode.Latin, unicode.Greek, unicode.Hangul, unicode.Devanagari, unicode.Mn), 1, 12, -1)
	for seed := range 2000 {
		name := text.Example(seed)
		for _, typed := range []string{name, name + "@example.com"} {
			key := Key(typed)
			if Key(norm.NFD.String(typed)) != key || Key("\t"+typed+" ") != key || Key(key) != key {
				t.Fatalf("the spellings of %+q have different keys", typed)
			}
		}
	}
}

func FuzzEmail(f *testing.F) {
	for _, seed := range []string{"Ada@Example.com", "a@xn--bcher-kva.example", "a@b@c", "a@\u00AD", "ß@ß"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		stored, err := Email(text)
		if err != nil {
			return
		}
		if Key(stored) != Key(text) || strings.Count(Key(stored), "@") != 1 || strings.ContainsAny(stored, "\r\n\x00 <>,") {
			t.Fatalf("%+q is stored as %+q with the key %+q", text, stored, Key(stored))
		}
	})
}

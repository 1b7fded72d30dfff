package ldap

import (
	"encoding/hex"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/google/uuid"
)

// Subjects are stored, so their forms never change.
const hexPrefix = "hex:"

func isGUID(attribute string) bool { return strings.EqualFold(attribute, "objectGUID") }

// swapped turns the bytes of a Microsoft GUID into those of its text, and back. Its first three groups are little-endian.
func swapped(id uuid.UUID) uuid.UUID {
	slices.Reverse(id[0:4])
	slices.Reverse(id[4:6])
	slices.Reverse(id[6:8])
	return id
}

// subjectOf returns an attribute's value as text. A GUID is written as Active Directory's own tools show it.
func subjectOf(attribute, value string) string {
	if id, err := uuid.FromBytes([]byte(value)); err == nil && isGUID(attribute) {
		return swapped(id).String()
	}
	if isGUID(attribute) || !isText(value) || strings.HasPrefix(value, hexPrefix) {
		return hexPrefix + hex.EncodeToString([]byte(value))
	}
	return value
}

func isText(value string) bool {
	return utf8.ValidString(value) && !strings.ContainsFunc(value, unicode.IsControl)
}

// valueOf undoes subjectOf.
func valueOf(attribute, subject string) string {
	if encoded, is := strings.CutPrefix(subject, hexPrefix); is {
		value, _ := hex.DecodeString(encoded) // What is damaged finds nobody.
		return string(value)
	}
	if id, err := uuid.Parse(subject); err == nil && isGUID(attribute) {
		id = swapped(id)
		return string(id[:])
	}
	return subject
}

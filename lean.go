package main

import (
	"github.com/latchkey/latchkey/internal/catalogue"
	"github.com/latchkey/latchkey/internal/password"
)

// These save memory, and are safe only in a program that has no code but Latchkey's.
func init() {
	password.PackWords()
	catalogue.TrustTranslations()
}

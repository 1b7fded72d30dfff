package main

import "github.com/latchkey/latchkey/internal/password"

// Only here is it known that no other package of the program uses the word lists.
func init() { password.PackWords() }

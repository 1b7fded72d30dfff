package tests

import (
	"testing"

	. "github.com/latchkey/latchkey/internal/apptest"
)

func TestCommandsAreStrictOnlyUnderTheSetting(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	strict := env.With("user.strict_passwords=true")
	for _, args := range [][]string{
		{"user", "create", "--email", "wren@example.com", "--username", "zwitscher"}, {"user", "set-password", "wren@example.com"},
	} {
		command(t, strict, args...).input("basketball").fails("too common")
		command(t, strict, args...).input("Zwitscher77").fails("too close")
		command(t, env.Settings, args...).input("Zwitscher77").succeeds()
	}
}

// Package program describes the running binary: its name, its version, and what its modules declare.
package program

import (
	"os"
	"path/filepath"
	"runtime/debug"
	"strings"
)

const modulePath = "github.com/latchkey/latchkey"

// stamp is set with -ldflags -X by builds that have no version control at hand.
var stamp string

// Version returns the release of Latchkey that the binary holds, or "dev".
func Version() string {
	if stamp != "" {
		return stamp
	}
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, module := range append(info.Deps, &info.Main) {
			if module.Path == modulePath && module.Version != "" && module.Version != "(devel)" {
				return module.Version
			}
		}
	}
	return "dev"
}

// Name returns the binary's name.
func Name() string { return strings.TrimSuffix(filepath.Base(os.Args[0]), ".exe") }

// HasCommands is true once Latchkey's command line runs. A program with its own main function has none of its commands.
var HasCommands bool

// Invocation returns what a person types to run a command: this binary, or else the stock one.
func Invocation() string {
	if !HasCommands {
		return "latchkey"
	}
	if strings.Contains(os.Args[0], "go-build") {
		return "go run ."
	}
	return os.Args[0]
}

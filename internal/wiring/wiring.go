// Package wiring holds the types through which a module reaches the runtime, or a module above it. They are not part of the public API.
package wiring

import (
	"context"
	"reflect"
	"slices"
	"strings"
	"time"

	"go.uber.org/fx"
)

// ParamsType is the type of a module's Params, which kit.Define declares. A field whose type is
// no module names the package that provides it in a tag, as from:"tenant", for the
// error that start-up gives without it. A scope that differs follows a comma.
type ParamsType reflect.Type

// SetAside lists settings, or sections of them, that are read as if they were not set. The command
// line supplies it, in an application that never starts, to look past one mistake for the next.
type SetAside []string

// Covers reports whether a key, or a section that holds it, is set aside.
func (s SetAside) Covers(key string) bool {
	return slices.ContainsFunc(s, func(name string) bool { return strings.HasPrefix(key+".", name+".") })
}

// UserErased names the event after which no module may keep anything about a user.
const UserErased = "user.delete"

// Logger marks the option that provides *zap.Logger, so that it can be left out of a graph that has one.
type Logger struct{ fx.Option }

// TenantIDs lists every tenant. The tenant module provides it.
type TenantIDs func(context.Context) ([]string, error)

// ReadyCheck asks every module whether it can do its work, and returns the first error.
type ReadyCheck func(context.Context) error

// Figures asks every module for its figures.
type Figures[Figure any] func(context.Context) []Figure

// Diagnosers lists the modules that have checks, each after those that it depends on.
type Diagnosers[Diagnoser any] func() []Diagnoser

// SweptByJobs is true if the binary has the jobs module, which makes one replica delete expired rows.
type SweptByJobs bool

// SweepEvery is how often expired rows are deleted.
const SweepEvery = 15 * time.Minute

// Sealed is embedded by a public interface that only Latchkey may implement, with a [Seal].
type Sealed interface{ sealed() }

// Seal implements [Sealed].
type Seal struct{}

func (Seal) sealed() {}

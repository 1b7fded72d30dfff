package program

import (
	"errors"

	"go.uber.org/fx"
)

const group = "latchkey.manifest"

// Yields is the annotation of a new command or subcommand whose name a program may already use.
// The program's own command then replaces it. Two groups with the same name are still merged.
const Yields = "latchkey.yields"

// ShowsWarnings is the annotation of a command that reports the settings' warnings itself.
const ShowsWarnings = "latchkey.shows_warnings"

// Flag is a command-line flag that overrides a setting.
type Flag struct{ Name, Key, Usage string }

type entry struct{ value any }

// Declare records a value, such as a command or a flag, for [Declared].
func Declare(value any) fx.Option {
	return fx.Provide(fx.Annotated{Group: group, Target: func() entry { return entry{value} }})
}

var errRead = errors.New("the manifest has been read")

// Declared returns the recorded values of type T, in no fixed order. It builds
// no module, so that help works whatever the settings hold.
func Declared[T any](modules fx.Option) ([]T, error) {
	var values []T
	collect := func(entries []entry) error {
		for _, e := range entries {
			if value, ok := e.value.(T); ok {
				values = append(values, value)
			}
		}
		// This invocation is the first, and failing it keeps fx from the rest.
		return errRead
	}
	first := fx.Module("manifest", fx.Invoke(fx.Annotate(collect, fx.ParamTags(`group:"`+group+`"`))))
	if err := fx.New(fx.NopLogger, first, modules).Err(); !errors.Is(err, errRead) {
		return nil, err
	}
	return values, nil
}

// Package fill gives every field of a struct a random value, so that a test of code which lists the fields notices one that it lacks.
package fill

import (
	"math/rand/v2"
	"reflect"
	"time"
	"unsafe"
)

var pieces = []string{"", "a", "Ada Lovelace", "ünï", "日本", `"`, `\`, "<b>&", "\n\t", "\u2028", "\x7f", "\xff"}

// New returns a T whose fields, unexported ones too, follow from the seed. Texts are valid UTF-8 unless raw is true.
func New[T any](seed uint64, raw bool) (value T) {
	f := filler{rand.New(rand.NewPCG(seed, 0)), pieces} //nolint:gosec // Tests must be repeatable.
	if !raw {
		f.pieces = pieces[:len(pieces)-1]
	}
	f.fill(reflect.ValueOf(&value).Elem())
	return value
}

type filler struct {
	*rand.Rand
	pieces []string
}

func (f filler) fill(v reflect.Value) {
	v = reflect.NewAt(v.Type(), unsafe.Pointer(v.UnsafeAddr())).Elem() //nolint:gosec // This reaches unexported fields.
	switch kind := v.Kind(); {
	case v.Type() == reflect.TypeFor[time.Time]():
		v.Set(reflect.ValueOf(time.UnixMicro(f.Int64N(4e15)).UTC()))
	case kind == reflect.String:
		v.SetString(f.pieces[f.IntN(len(f.pieces))] + f.pieces[f.IntN(len(f.pieces))])
	case kind == reflect.Bool:
		v.SetBool(f.IntN(2) == 0)
	case v.CanInt():
		v.SetInt(f.Int64N(100))
	case kind == reflect.Struct:
		for i := range v.NumField() {
			f.fill(v.Field(i))
		}
	case kind != reflect.Pointer && kind != reflect.Slice:
		panic("fill: cannot fill a " + v.Type().String())
	case f.IntN(4) == 0: // It stays nil.
	case kind == reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		f.fill(v.Elem())
	default:
		length := f.IntN(3)
		v.Set(reflect.MakeSlice(v.Type(), length, length))
		for i := range length {
			f.fill(v.Index(i))
		}
	}
}

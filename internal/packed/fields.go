package packed

import (
	"encoding/binary"
	"time"
)

// Writer holds a value's fields, one after another. The same process reads them back in the order in which they were written.
type Writer []byte

// Number appends n.
func (w Writer) Number(n uint64) Writer { return binary.AppendUvarint(w, n) }

// Flags appends up to 64 booleans.
func (w Writer) Flags(flags ...bool) Writer {
	var bits uint64
	for i, flag := range flags {
		if flag {
			bits |= 1 << i
		}
	}
	return w.Number(bits)
}

// Texts appends each of texts.
func (w Writer) Texts(texts ...string) Writer {
	for _, text := range texts {
		w = append(w.Number(uint64(len(text))), text...)
	}
	return w
}

// List appends a list, which may be nil.
func (w Writer) List(items []string) Writer {
	if items == nil {
		return w.Number(0)
	}
	return w.Number(uint64(len(items)) + 1).Texts(items...)
}

// Time appends an instant, which is read in UTC.
func (w Writer) Time(at time.Time) Writer {
	return w.Number(uint64(at.Unix())).Number(uint64(at.Nanosecond())) //nolint:gosec // Reading undoes both conversions.
}

// OptionalTime appends an instant or nil.
func (w Writer) OptionalTime(at *time.Time) Writer {
	if at == nil {
		return w.Number(0)
	}
	return w.Number(1).Time(*at)
}

// Reader reads what a [Writer] holds. The texts that it returns share one allocation.
type Reader struct{ rest string }

// Read returns a reader of a copy of w.
func Read(w Writer) Reader { return Reader{string(w)} }

// Number reads a number.
func (r *Reader) Number() (n uint64) {
	for i := 0; ; i++ {
		b := r.rest[i]
		if n |= uint64(b&0x7F) << (7 * i); b < 0x80 {
			r.rest = r.rest[i+1:]
			return n
		}
	}
}

// Flags reads booleans.
func (r *Reader) Flags(into ...*bool) {
	bits := r.Number()
	for i, flag := range into {
		*flag = bits&(1<<i) != 0
	}
}

// Text reads one text.
func (r *Reader) Text() (text string) {
	length := r.Number()
	text, r.rest = r.rest[:length], r.rest[length:]
	return text
}

// List reads a list.
func (r *Reader) List() []string {
	length := r.Number()
	if length == 0 {
		return nil
	}
	items := make([]string, length-1)
	for i := range items {
		items[i] = r.Text()
	}
	return items
}

// Time reads an instant.
func (r *Reader) Time() time.Time {
	return time.Unix(int64(r.Number()), int64(r.Number())).UTC() //nolint:gosec // See Writer.Time.
}

// OptionalTime reads an instant or nil.
func (r *Reader) OptionalTime() *time.Time {
	if r.Number() == 0 {
		return nil
	}
	return new(r.Time())
}

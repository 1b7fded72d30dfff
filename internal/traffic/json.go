package traffic

import (
	"cmp"
	"encoding/json"
	"strconv"
	"time"

	"github.com/latchkey/latchkey/modules/kit"
)

// SelfEncoder is a pointer to a response that is sent so often that it writes its own JSON, in a quarter of the time.
type SelfEncoder interface{ WriteJSON(*JSON) }

// JSON gathers the bytes that encoding/json would write, and leaves to it whatever needs escaping.
// Each method first writes before as it is.
type JSON struct {
	Bytes []byte
	Err   error
}

// Raw writes only before.
func (j *JSON) Raw(before string) { j.Bytes = append(j.Bytes, before...) }

func (j *JSON) marshal(value any) {
	data, err := json.Marshal(value)
	j.Bytes, j.Err = append(j.Bytes, data...), cmp.Or(j.Err, err)
}

// Text writes a string.
func (j *JSON) Text(before, text string) {
	j.Raw(before)
	for i := range len(text) {
		if c := text[i]; c < ' ' || c > '~' || c == '"' || c == '\\' || c == '<' || c == '>' || c == '&' {
			j.marshal(text)
			return
		}
	}
	j.Bytes = append(append(append(j.Bytes, '"'), text...), '"')
}

// Texts writes a list of strings, or null.
func (j *JSON) Texts(before string, texts []string) {
	if j.Raw(before); texts == nil {
		j.Raw("null")
		return
	}
	j.Raw("[")
	for i, text := range texts {
		j.Text(","[:min(i, 1)], text)
	}
	j.Raw("]")
}

// Bool writes true or false.
func (j *JSON) Bool(before string, value bool) {
	j.Bytes = strconv.AppendBool(append(j.Bytes, before...), value)
}

// Time writes a time, or null.
func (j *JSON) Time(before string, at *time.Time) {
	if j.Raw(before); at == nil {
		j.Raw("null")
		return
	}
	var err error
	j.Bytes, err = at.AppendText(append(j.Bytes, '"'))
	j.Bytes, j.Err = append(j.Bytes, '"'), cmp.Or(j.Err, err)
}

// Object writes a free-form object.
func (j *JSON) Object(before string, object kit.Object) {
	if j.Raw(before); object == "" {
		j.Raw("{}")
		return
	}
	j.marshal(object)
}

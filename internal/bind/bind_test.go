package bind

import (
	"encoding/json"
	"errors"
	"net/http"
	"net/http/httptest"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/latchkey/latchkey/modules/kit"
)

type body struct {
	Name  *string     `json:"name,omitempty"`
	Count *int        `json:"count,omitempty" binding:"omitempty,max=9"`
	On    *bool       `json:"on,omitempty"`
	Tags  *[]string   `json:"tags,omitempty"`
	Extra *kit.Object `json:"extra,omitempty"`
	At    time.Time   `json:"at,omitzero"`
	Owner *struct {
		Email string `json:"email" binding:"required"`
	} `json:"owner,omitempty"`
}

const formMedia = "application/x-www-form-urlencoded"

func read(t *testing.T, contentType, text string) (string, error) {
	t.Helper()
	var request struct{ Body body }
	plan, err := For(reflect.TypeOf(request))
	if err != nil {
		t.Fatal(err)
	}
	r := httptest.NewRequestWithContext(t.Context(), http.MethodPost, "/", strings.NewReader(text))
	r.Header.Set("Content-Type", contentType)
	if err := plan.Fill(&request, httptest.NewRecorder(), r, nil); err != nil {
		return "", err
	}
	out, err := json.Marshal(request.Body)
	return string(out), err
}

func TestJSONAndFormMeanTheSame(t *testing.T) {
	for _, c := range []struct{ json, form, want string }{
		{`{"other":1,"NAME":"x"}`, "other=1", `{}`},
		{
			`{"name":"\ud83d\udd11 \\u0000","count":3,"on":false,"tags":["a","b"],"extra":{"n": 12345678901234567890},"at":"2030-01-31T09:00:00+02:00","owner":{"email":"e"}}`,
			`name=🔑+\u0000&count=3&on=no&tags=a&tags[]=b&extra={"n":12345678901234567890}&at=2030-01-31T09:00:00+02:00&owner[email]=e`,
			`{"name":"🔑 \\u0000","count":3,"on":false,"tags":["a","b"],"extra":{"n":12345678901234567890},"at":"2030-01-31T09:00:00+02:00","owner":{"email":"e"}}`,
		},
		{`{"name":null,"count":"","on":null,"tags":null,"extra":null}`, "name=&count=&on=&tags=&extra=", `{"name":"","count":0,"tags":[],"extra":{}}`},
		{
			`{"count":10,"on":2,"extra":[],"at":"soon","owner":{}}`, "count=10&on=2&extra=[]&at=soon&owner.email=",
			"count must be at most 9; on must be true or false; extra must be a JSON object; at must be a time such as 2030-01-31T09:00:00Z; owner.email is required",
		},
		{`{"count":1.5,"extra":{"a":"` + strings.Repeat("x", 16<<10) + `"}}`, `count=x&extra={"a":"` + strings.Repeat("x", 16<<10) + `"}`,
			"count must be a whole number; extra must be at most 16 KiB"},
	} {
		for contentType, text := range map[string]string{"application/json": c.json, formMedia: c.form} {
			got, err := read(t, contentType, text)
			if err != nil {
				got = err.Error()
			}
			if got != c.want {
				t.Errorf("%.200s\n got %s\nwant %s", text, got, c.want)
			}
		}
	}
}

func FuzzFill(f *testing.F) {
	for _, seed := range []string{
		`{"name":"\ud83d\udd11","tags":["a"],"extra":{"a":[1]}}`, `{"name":"\ud83d\u0041"}`, `{"name":"\\\u0000"}`,
		`name=%00`, `extra={"a":"\u0000"}`, `owner={"email":"\udd11"}`, `tags=&tags=&at=&count=null`,
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		got, err := read(t, formMedia, text)
		if refusal, ok := errors.AsType[*kit.Error](err); ok && refusal.Status == http.StatusBadRequest {
			return
		}
		if err != nil || CheckJSON([]byte(got)) != nil {
			t.Fatalf("%q gave %s, %v", text, got, err)
		}
		if lower := strings.ToLower(text); strings.ContainsRune(got, '\uFFFD') &&
			!strings.ContainsRune(text, '\uFFFD') && !strings.Contains(lower, "fffd") && !strings.Contains(lower, "%") {
			t.Fatalf("%q was silently mended into %s", text, got)
		}
	})
}

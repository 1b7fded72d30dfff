package bind

import (
	"reflect"
	"testing"
	"time"
)

type exemplary struct {
	Name    string     `json:"name" example:"12 \"b\""`
	At      *time.Time `json:"at" example:"2030-01-31T09:00:00Z"`
	Count   *int       `json:"count" example:"12"`
	Plain   string     `json:"plain"`
	Foreign []int      `json:"foreign" example:"1,2"`
	Next    *exemplary `json:"next" example:"{}"`
	Inner   struct {
		Tags []string `json:"tags" example:"[\"a\"]"`
	} `json:"inner" example:"{}"`
}

func TestExampleHasTheTaggedFieldsInOrder(t *testing.T) {
	t.Parallel()
	const want = `{"name":"12 \"b\"","at":"2030-01-31T09:00:00Z","count":12,"inner":{"tags":["a"]}}`
	if got := NewSchemas().ExampleOf(reflect.TypeFor[exemplary]()); string(got) != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if got := NewSchemas().ExampleOf(reflect.TypeFor[body]()); got != nil {
		t.Errorf("a type with no example tag has the example %s", got)
	}
}

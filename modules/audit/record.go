package audit

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"strings"
	"sync"

	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/events"
	"github.com/latchkey/latchkey/modules/kit"
)

func record(tx *database.Tx, e events.Envelope) error {
	row := entryRow{
		TenantID: e.TenantID, CreatedAt: e.Time, ID: e.ID, ActorID: e.ActorID, AccessKeyID: e.AccessKeyID, ImpersonatorID: e.ImpersonatorID, ActionType: e.Name,
		ResourceType: e.ResourceType, ResourceID: e.ResourceID, RequestID: e.Caller.RequestID,
	}
	// An operator who sets a tenant up belongs to another tenant. This one must not see their IP address, and deleting them would not blank it here.
	if actor := e.Caller.Principal; actor == nil || actor.TenantID == e.TenantID {
		row.IPAddress, row.UserAgent = e.Caller.Address(), e.Caller.UserAgent
	}
	var err error
	if row.Metadata, row.Personal, err = split(e.Event); err != nil {
		return fmt.Errorf("the event %s: %w", e.Name, err)
	}
	return insertEntry(tx, row)
}

type fields = map[string]json.RawMessage

// split returns an event as two JSON objects: its fields tagged personal, and the rest.
func split(event events.Event) (rest, personal string, err error) {
	data, err := json.Marshal(event)
	kind := reflect.Indirect(reflect.ValueOf(event)).Type()
	if err != nil || kind.Kind() != reflect.Struct {
		return "", "", cmp.Or(err, errors.New("it is not a struct"))
	}
	names := personalFields(kind)
	if len(names) == 0 && data[0] == '{' {
		return string(data), "", nil
	}
	all, taken := fields{}, fields{}
	if err := json.Unmarshal(data, &all); err != nil {
		return "", "", err
	}
	for _, name := range names {
		if all[name] != nil {
			taken[name] = all[name]
			delete(all, name)
		}
	}
	if len(taken) == 0 {
		return string(data), "", nil
	}
	restData, _ := json.Marshal(all) // Both hold only JSON that has just been read.
	personalData, _ := json.Marshal(taken)
	return string(restData), string(personalData), nil
}

var personalByType sync.Map

// personalFields returns the JSON names of a struct's fields that are tagged personal.
func personalFields(kind reflect.Type) (names []string) {
	if known, ok := personalByType.Load(kind); ok {
		return known.([]string)
	}
	for _, f := range reflect.VisibleFields(kind) {
		if name, _, _ := strings.Cut(f.Tag.Get("json"), ","); f.Tag.Get("personal") == "true" {
			names = append(names, cmp.Or(name, f.Name))
		}
	}
	personalByType.Store(kind, names)
	return names
}

// join is the inverse of split.
func join(rest, personal string) kit.Object {
	switch {
	case personal == "":
		return kit.Object(rest)
	case rest == "{}":
		return kit.Object(personal)
	}
	return kit.Object(strings.TrimSuffix(rest, "}") + "," + strings.TrimPrefix(personal, "{"))
}

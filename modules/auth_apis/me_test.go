package auth_apis

import (
	"encoding/json"
	"testing"

	"github.com/latchkey/latchkey/internal/apptest/fill"
	"github.com/latchkey/latchkey/internal/traffic"
	"github.com/latchkey/latchkey/modules/kit"
)

func TestMeIsEncodedAsByTheLibrary(t *testing.T) {
	objects := []kit.Object{"", "{}", `{"a": [1, 12345678901234567890]}`, `{"<b>":"\u00e9 &"}`, "{broken"}
	for seed := range uint64(2000) {
		r := fill.New[meResponse](seed, true)
		r.User.Metadata, r.User.AppMetadata = objects[seed%5], objects[seed/5%4]
		var got traffic.JSON
		r.WriteJSON(&got)
		want, err := json.Marshal(r)
		if (err != nil) != (got.Err != nil) || err == nil && string(got.Bytes) != string(want) {
			t.Fatalf("seed %d:\n got %s, %v\nwant %s, %v", seed, got.Bytes, got.Err, want, err)
		}
	}
}

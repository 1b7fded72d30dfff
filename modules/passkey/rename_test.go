package passkey_test

import (
	"strings"
	"testing"

	. "github.com/latchkey/latchkey/internal/apptest"
)

func TestAPasskeyIsRenamedOnlyByItsOwner(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		s.AddUser("ada")
		ada := s.Login("ada")
		id := s.Passkey().AddTo(ada).Text("passkey.id")
		path := "/me/passkey/" + id
		ada.Put(path, J{"name": " Laptop "}).OK().Has("passkey.name", "Laptop", "passkey.id", id)
		ada.Put(path, J{"name": "Laptop"}).OK()
		Equal(t, "events", len(s.Events("passkey.update")), 1)
		for _, name := range []string{"", " ", "a\x01", strings.Repeat("x", 300)} {
			ada.Put(path, J{"name": name}).Want(400).Has("details.0.field", "name")
		}
		s.Login("admin").Put(path, J{"name": "Mine"}).Want(404)
		s.Browse("admin").Open("/account/passkey/rename?id=" + id).Sees(404).Misses("Laptop")
		key := ada.Post("/me/access-key", J{"name": "Script"}).Text("key")
		s.As(s.Post("/auth/access-key", J{"access_key": key}).Text("token.access_token")).Put(path, J{"name": "Mine"}).Want(403)

		v := s.Browse("ada").Follow("Security").Follow("Rename")
		Equal(t, "the form", v.Field("name").Get("value"), "Laptop")
		v.Press("Save", "name", " ").Sees(400, "Rename passkey").Press("Save", "name", "<b>Phone</b>").On("/account/security").Sees(200, "has been renamed", "<b>Phone</b>")
		ada.Get("/me/passkeys").Has("passkeys.0.name", "<b>Phone</b>")
	})
}

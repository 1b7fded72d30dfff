package user_apis_test

import (
	"encoding/json"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/tidwall/gjson"

	. "github.com/latchkey/latchkey/internal/apptest"
)

func TestSearchByIDAndInsideWords(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		s.AddTenant("acme")
		admin, lindberg, foreign := s.Login("admin"), s.AddUser("lindberg"), s.AddUser("acme/goldberg")
		find := func(keywords, more, want string) {
			t.Helper()
			admin.Get("/users?orderby=username&keywords="+url.QueryEscape(keywords)+more).OK().Has("users.#.username", want)
		}
		find("berg", "", `["lindberg"]`)
		find("berg", "&match=prefix", `[]`)
		for _, name := range []string{"bergman", "a_b", "axb", "5%off", "room42", "42nd"} {
			s.AddUser(name)
		}
		find("berg", "", `["bergman"]`)
		for keywords, want := range map[string]string{
			"BERG": `["bergman","lindberg"]`, "berg ind": `["lindberg"]`, "_": `["a_b"]`, "a_b": `["a_b"]`, "%": `["5%off"]`, "l%g": `[]`, "oldberg": `[]`,
		} {
			find(keywords, "&match=contains", want)
		}

		for _, match := range []string{"", "&match=prefix", "&match=contains"} {
			for _, keywords := range []string{lindberg.ID, " " + strings.ToUpper(lindberg.ID) + "\n", lindberg.ID + " lind"} {
				find(keywords, match, `["lindberg"]`)
			}
			find(foreign.ID, match, `[]`)
			find(lindberg.ID+" bergman", match, `[]`)
			find(lindberg.ID, match+"&status=suspended", `[]`)
		}

		// An imported user keeps the id that another system gave them.
		file := WriteFile(t, "users.csv", "id,email,username\n42,a@example.org,numbered\nauth0|5F7c,b@example.org,piped\nCN=Ada King,c@example.org,spaced\n")
		_, err := env.Command("user", "import", "--verified", file)
		Must(t, err)
		find("42", "", `["42nd","numbered"]`)
		find("auth0|5F7c", "", `["piped"]`)
		find("CN=Ada King", "", `["spaced"]`)
	})
}

func TestNamesAreOrderedAlike(t *testing.T) {
	// Each name differs from the one before in more than its case.
	want := []string{"", "9", "Ådne", "anna", "Bob", "de Vries", "Dean", "eclair", "Éclair", "édith", "Eve", "Łukasz", "Mia", "Øst", "Zoe", "Ωμέγα", "белов", "Ёлкин", "жуков", "Яшин", "李"}
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		admin := s.Login("admin")
		for i := range want {
			name := want[i*8%len(want)]
			admin.Post("/user", J{
				"email": fmt.Sprint(i, "@sorted.example"), "username": name, "display_name": name, "first_name": name, "last_name": name,
			}).Want(201)
		}
		pages := func(query, field string, size int) (all []string) {
			for page := 1; ; page++ {
				r := admin.Get(fmt.Sprintf("/users?%s&page=%d&page_size=%d", query, page, size)).OK()
				var values []string
				Must(t, json.Unmarshal([]byte(r.Text("users.#."+field)), &values))
				if all = append(all, values...); len(values) == 0 {
					Equal(t, "total", gjson.Get(r.Body, "total").Int(), int64(len(all)))
					return all
				}
			}
		}
		backward := slices.Clone(want)
		slices.Reverse(backward)
		for field, size := range map[string]int{"username": 100, "display_name": 2, "first_name": 5, "last_name": 8} {
			Equal(t, field, pages("keywords=sorted&orderby="+field, field, size), want)
			Equal(t, field+", descending", pages("keywords=sorted&order=-1&orderby="+field, field, size), backward)
		}

		// Case leaves a tie, which the id breaks.
		var ids []string
		for i, name := range []string{"Юлия", "юлия", "ЮЛИЯ", "юлия", "Юлия"} {
			ids = append(ids, admin.Post("/user", J{"email": fmt.Sprint(i, "@tied.example"), "last_name": name}).Text("user.id"))
		}
		slices.Sort(ids)
		Equal(t, "ties", pages("keywords=tied&orderby=last_name", "id", 2), ids)

		// The order needs nothing but the name, which is all that a replica of an earlier release writes.
		s.Exec("UPDATE lk_users SET last_name = 'яшина' WHERE last_name = 'anna'")
		admin.Get("/users?orderby=last_name&order=-1&page_size=3").Has("users.#.last_name", `["李","яшина","Яшин"]`)
	})
}

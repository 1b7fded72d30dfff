package transfer_test

import (
	"encoding/binary"
	"fmt"
	"path/filepath"
	"strings"
	"testing"
	"time"

	. "github.com/latchkey/latchkey/internal/apptest"
)

func TestFilesAsPeopleSaveThem(t *testing.T) {
	t.Parallel()
	const clean = "id,email,name,email_verified,created_at\n1,zoe@example.com,Zoë Müller,true,2024-02-13\n2,bo@example.com,Bo,false,2024-03-01\n"
	swap := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }
	const (
		zoe, bo     = `{"id": 1, "email": "zoe@example.com", "name": "Zoë Müller", "verified": true, "created": "2024-02-13"}`, `{"id": 2, "email": "bo@example.com", "name": "Bo", "verified": false, "created": "2024-03-01"}`
		lines, list = zoe + "\n" + bo + "\n", "[\n  " + zoe + ",\n  " + bo + "\n]\n"
	)
	wide := func(order binary.AppendByteOrder, text string) string {
		var data []byte
		for _, r := range text {
			data = order.AppendUint16(data, uint16(r))
		}
		return string(data)
	}
	respell := strings.NewReplacer(`"email"`, `"E-Mail"`, `"verified"`, `"IS_VERIFIED"`, "true", `"Yes"`, "false", "0", "ë", "e\u0308", "\n", "\r\n").Replace
	env := SQLite(t)
	s := env.Start()
	for tenantID, file := range map[string]string{
		"clean": clean, "bom": "\uFEFF" + clean, "utf16": wide(binary.LittleEndian, "\uFEFF"+swap(",", "\t", "\n", "\r\n")), "old_mac": swap("\n", "\r"), "windows": swap("ë", "\xEB", "ü", "\xFC"),
		"german":   "sep=;\n" + swap(",", ";", "true", "WAHR", "false", "FALSCH", "2024-02-13", "13.02.2024", "2024-03-01", "1.3.2024"),
		"title":    "Users by email, March\n\n" + swap("\n", "\n,,,,\n\n"),
		"headings": swap("id,email,name,email_verified,created_at", `"ID", E-Mail ,Full Name,Verified,Date Joined`, "true", "Yes", "false", "0"),
		"american": swap("2024-02-13", "2/13/2024 12:00 AM", "2024-03-01", "3/1/2024"),
		"numbers":  swap("2024-02-13", "45335", "2024-03-01", "1709251200"),
		"comments": "# email, name and so on\n" + swap("\n2,", "\n# Those who left, by ann@example.com\n2,") + "#end\n",
		"frame":    swap("created_at", "created_at,banned_at,last_login", "-13\n", "-13,NaN,NaT\n", "-01\n", "-01,#N/A,<NA>\n"),
		"lines":    lines, "lines_comments": "# Users\n" + zoe + "\n\n// More\n" + bo, "lines_utf16": wide(binary.BigEndian, lines), "lines_spelling": "\uFEFF" + respell(lines),
		"list": list, "list_utf16": wide(binary.LittleEndian, "\uFEFF"+list), "list_windows": strings.NewReplacer("ë", "\xEB", "ü", "\xFC").Replace(list), "list_spelling": respell(list),
		"json": `{"data": [{"id": 1, "email": "zoe@example.com", "name": "Zo\u00eb Müller", "verified": 1, "createdAt": "Feb 13, 2024"}, {"id": 2, "email": "bo@example.com", "name": "Bo", "createdAt": "2024-03-01T01:00:00+01:00"}]}`,
	} {
		s.AddTenant(tenantID)
		mustImport(env, file, "--tenant", tenantID)
		got := ""
		for _, id := range []string{"1", "2"} {
			u := must(s.Users.Get(t.Context(), tenantID, id))
			got += fmt.Sprintln(u.Email, u.DisplayName, u.EmailVerified, u.CreatedAt.Format(time.DateTime))
		}
		Equal(t, tenantID, got, "zoe@example.com Zoë Müller true 2024-02-13 00:00:00\nbo@example.com Bo false 2024-03-01 00:00:00\n")
	}
}

func TestWhatIsUnclearStopsTheImport(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	for i, c := range []struct{ file, want, fix string }{
		{"email\n@\n", "--verified or --unverified", "--unverified"},
		{"email,verified,created\n@,1,01/02/2024\n", "01/02/2024 in line 2", "--date-order=dmy"},
		{"email,verified,name\n@,1,\xC8\xE2\xE0\xED\xEE\xE2\n", "code page", "--encoding=windows-1251"},
		{"contact,verified\n@,1\n", "--map", "--map=contact=email"},
		{"email,verified,Email\n@,1,x\n", "twice", ""},
		{`[{"email": "@", "verified": true}, {"email"`, "cut short", ""},
		{"PK\x03\x04", "workbook", ""},
		{"\n", "empty", ""},
	} {
		file := strings.ReplaceAll(c.file, "@", fmt.Sprint(i, "@example.com"))
		_, err := tryImport(env, file)
		if Contains(t, fmt.Sprint(err), c.want); c.fix != "" {
			Contains(t, mustImport(env, file, c.fix), "Imported 1 user")
		}
	}
}

func TestBadRowsAreReportedAndNothingIsOverwritten(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		s := env.Start()
		s.AddUser("taken")
		admin := s.Login("admin")
		admin.Post("/role", J{"key": "lead", "max_users": 1}).Want(201)
		const file = `id,email,name,verified,roles,team
1,ada@example.com,"Ada
L",yes,lead,Red
2,not an address,,yes
3,ADA@example.com,,yes
4,taken@example.com,Intruder,yes,admin
5,bo@example.com,,perhaps
6,"cy@example.com,,yes
7,di@example.com,,yes,lead
8,ed@example.com,,yes
`
		before := s.Rows("default")
		planned, _ := tryImport(env, file, "--dry-run", "--map", "team=metadata.team")
		Equal(t, "the database after a dry run", s.Rows("default"), before)
		said, err := tryImport(env, file, "--map", "team=metadata.team")
		Contains(t, fmt.Sprint(err), "refused")
		for _, report := range []string{planned, said} {
			Contains(t, report, "2 users", "line 4: email", "line 5: email is the same as in line 2", "line 6: ", "line 7: verified", "line 8: a quoted cell", "line 9: the role lead")
		}
		admin.Put("/user/1", J{"display_name": "Renamed"}).OK().Has("user.metadata.team", "Red")
		before = s.Rows("default")
		said, _ = tryImport(env, file)
		Contains(t, said, "Imported 0 users", "2 already there")
		Equal(t, "the database after a second run", s.Rows("default"), before)
		Lacks(t, "the database", before, "Intruder")
	})
}

func TestNothingIsSilentlyMisread(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	for file, want := range map[string]string{
		"email,name\na@x.example,\"Ann\nb@x.example,Bob\nc@x.example,Cy 6'2\"\n":                  "would import 2 users",
		"email,name,active\na@x.example,Ann,x\nb@x.example,Bob,\n":                                `line 3: active is ""`,
		"id,email,name\n1,a@x.example,Ann\n2,b@x.exam":                                            "line 3: the file ends",
		"email,roles\na@x.example,bill.read\nb@x.example,bill:read\n":                             "both become bill_read",
		"email,created\na@x.example,$2b$10$hunter2\n":                                             "a text of 14 characters",
		"email,otp_required_for_login\na@x.example,true\n":                                        "no totp_secret",
		`{"email": "a@x.example", "realmRoles": [], "totp": true}`:                                "no secret for it",
		`{"email": "a@x.example", "connection": "c", "multifactor": ["guardian"]}`:                "not in the file",
		`{"items": [{"email": "b@x.example"}, {"email": "c@x.example"}], "email": "a@x.example"}`: "would import 1 user",
	} {
		said, err := tryImport(env, file, "--dry-run", "--verified")
		Contains(t, fmt.Sprint(said, err), want)
	}
}

func TestOtherFormatsAreNamed(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	for file, want := range map[string]string{
		"--\n-- Data\n--\n\nCOPY auth.users (id, aud, email, role) FROM stdin;\n1\tx\ta@x.example\tr\n\\.\n": "a SQL dump",
		"INSERT INTO `users` (`id`, `email`, `name`) VALUES\n(1, 'a@x.example', 'A');\n":                     "a SQL dump",
		"version: 1\n\ndn: uid=a,dc=example\nmail: a@x.example\n":                                            "LDIF",
		"<?xml version=\"1.0\"?>\n<users><email>a@x.example</email></users>":                                 "XML",
		"<!DOCTYPE html>\n<title>Sign in</title>":                                                            "HTML",
		"- model: auth.user\n  fields:\n    email: a@x.example\n":                                            "YAML",
		"- email: a@x.example\n  name: A\n":                                                                  "YAML",
		"ada:$apr1$salt$key\n":                                                                               "htpasswd",
		"SQLite format 3\x00\x10\x00":                                                                        "a SQLite database",
		"```csv\nemail\na@x.example\n```\n":                                                                  "Markdown",
		"PGDMP\x01\x0E":                                                                                      "pg_restore",
		strings.Repeat("\x00", 257) + "ustar\x0000":                                                          "a tar archive",
	} {
		said, err := tryImport(env, file, "--verified")
		Contains(t, fmt.Sprint(err), want)
		Lacks(t, "the report", said, "line ")
	}
	_, err := env.Command("user", "import", filepath.Dir(WriteFile(t, "shop-realm.json", "{}")))
	Contains(t, fmt.Sprint(err), "a folder", "shop-realm.json")
	Contains(t, mustImport(env, "email,verified,bio\na@x.example,1,\"I like\nINSERT INTO t VALUES (1)\"\n"), "Imported 1 user")
}

func TestDeepJSONIsRefused(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	lists, ids := strings.Repeat("[", 1<<20), strings.Repeat(`{"$oid":`, 80_000)+`"1"`+strings.Repeat("}", 80_000)
	for _, file := range []string{
		lists + `"users"`, `{"x":` + lists + `,"users":[]}`, `{"realm":"r","users":[],"groups":` + lists, `[{"email":"a@x.example","id":` + ids + "}]",
		`{"email":"b@x.example"}` + "\n" + `{"email":"a@x.example","id":` + ids + "}\n", jsonOf(J{"email": "a@x.example", "id": ids}), "email,roles\na@x.example," + lists + "\n",
	} {
		said, err := tryImport(env, file, "--verified", "--dry-run")
		Contains(t, fmt.Sprint(said, err), "more than 100 levels")
	}
	Contains(t, mustImport(env, `{"email":"a@x.example","bio":"x`+lists[:500]+`","x":`+lists[:99]+strings.Repeat("]", 99)+"}", "--verified"), "Imported 1 user")
}

func TestWhatIsNotJSONIsNamed(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	for file, want := range map[string]string{
		`{"email": "a@x.example", "name": NaN}`:            "write null",
		`[{"email": "a@x.example", "name": NaN}]`:          "write null",
		`[{"email": "a@x.example", "active": False}]`:      "lower case",
		"// Users\n[\n{\"email\": \"a@x.example\"}\n]":     "no comments",
		"[\n  // Users\n  {\"email\": \"a@x.example\"}\n]": "no comments",
		`[{"email": "a@x.example",}]`:                      "the comma",
		"email,name\n#a@x.example,Ann\nb@x.example,Bob\n":  "line 2: the row starts with #",
		"id,email\n#1001,a@x.example\n#1002,b@x.example\n": "would import 2 users",
	} {
		said, err := tryImport(env, file, "--verified", "--dry-run")
		Contains(t, fmt.Sprint(said, err), want)
	}
}

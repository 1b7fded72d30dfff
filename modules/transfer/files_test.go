package transfer_test

import (
	"encoding/binary"
	"fmt"
	"strings"
	"testing"
	"time"

	. "github.com/latchkey/latchkey/internal/apptest"
)

func TestFilesAsPeopleSaveThem(t *testing.T) {
	t.Parallel()
	const clean = "id,email,name,email_verified,created_at\n1,zoe@example.com,Zoë Müller,true,2024-02-13\n2,bo@example.com,Bo,false,2024-03-01\n"
	swap := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }
	wide := []byte{0xFF, 0xFE}
	for _, r := range swap(",", "\t", "\n", "\r\n") {
		wide = binary.LittleEndian.AppendUint16(wide, uint16(r))
	}
	env := SQLite(t)
	s := env.Start()
	for tenantID, file := range map[string]string{
		"clean": clean, "bom": "\uFEFF" + clean, "utf16": string(wide), "old_mac": swap("\n", "\r"), "windows": swap("ë", "\xEB", "ü", "\xFC"),
		"german":   "sep=;\n" + swap(",", ";", "true", "WAHR", "false", "FALSCH", "2024-02-13", "13.02.2024", "2024-03-01", "1.3.2024"),
		"title":    "Users by email, March\n\n" + swap("\n", "\n,,,,\n\n"),
		"headings": swap("id,email,name,email_verified,created_at", `"ID", E-Mail ,Full Name,Verified,Date Joined`, "true", "Yes", "false", "0"),
		"american": swap("2024-02-13", "2/13/2024 12:00 AM", "2024-03-01", "3/1/2024"),
		"numbers":  swap("2024-02-13", "45335", "2024-03-01", "1709251200"),
		"json":     `{"data": [{"id": 1, "email": "zoe@example.com", "name": "Zo\u00eb Müller", "verified": 1, "createdAt": "Feb 13, 2024"}, {"id": 2, "email": "bo@example.com", "name": "Bo", "createdAt": "2024-03-01T01:00:00+01:00"}]}`,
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

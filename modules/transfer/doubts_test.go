package transfer_test

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/modules/user"
)

// mark is a kind of column by which a file restricts an account.
type mark struct {
	names string
	// closed are values that restrict, and open is one that does not.
	closed []any
	open   any
	// holds reports whether a user is restricted in this way.
	holds func(user.User) bool
}

func marks() []mark {
	yes, no := []any{true, "TRUE", "t", "Yes", 1, "1.0", "ja"}, []any{false, "FALSE", "f", "No", 0, "0.0", "nein"}
	dates := []any{"2024-03-01 10:00:00", "2024-03-01T10:00:00Z", 1709287200, 1709287200123, "13/03/2024", "Mar 1, 2024"}
	shut := func(u user.User) bool { return u.Status != user.Active }
	return []mark{
		{"disabled,is blocked,banned,is suspended,locked,account locked,deactivated,archived,inactive,frozen,is frozen,ban,block,blacklisted,login disabled," +
			"user suspended,terminated,revoked,account closed,expired,deleted,soft deleted,is spam,suspended for payment,not active,login not allowed,gesperrt," +
			"prohibit login,del flag,block credential", yes, false, shut},
		{"locked at,disabled at,banned at,suspended at,deactivated on,frozen at,discarded on,deleted at,removed at,termination date,account expires", dates, nil, shut},
		{"banned until,locked until,lockout end,frozen until,ban expires", []any{"2999-01-01", 32503680000, 253402300799, "infinity"}, nil, shut},
		{"active,is active,enabled,activated,account non locked,approved,is approved,can login,login allowed,user enabled,not banned,has access", no, true, shut},
		{"activated at,approved at,approved on", []any{nil, ""}, "2024-03-01", shut},
		{"status,account status,user state,state,lifecycle state", []any{"suspended", "BANNED", "Locked", "LOCKED_OUT", "disabled", "pending", 0}, "active", shut},
		{"customer status,employment status,account type", []any{"inactive", "Terminated", "disabled", "pending_activation"}, "gold", shut},
		{"user account control", []any{514, 66050, "0x210"}, 512, shut},
		{"ban reason,lock reason,kind", []any{"banned", "suspended"}, nil, shut},
		{"mfa enabled,two factor enabled,totp,2fa,has mfa,otp required for login,uses two step,sms 2fa,webauthn enabled,second factor,two fa,is enrolled in 2sv", yes, false, func(u user.User) bool { return u.MFAEnabled }},
		{"totp secret,otp secret key,two factor secret,mfa key,yubikey id,authy id,google auth secret", []any{"JBSWY3DPEHPK3PXP"}, nil, func(u user.User) bool { return u.MFAEnabled }},
		{"email verified,verified,is confirmed,mail verified,has verified email,email validated,email activated,verification status", no, true, func(u user.User) bool { return !u.EmailVerified }},
		{"email verified at,confirmed at,verified on,confirmation date", []any{nil, ""}, "2024-03-01", func(u user.User) bool { return !u.EmailVerified }},
		{"unverified,email not verified,needs verification,pending confirmation", yes, false, func(u user.User) bool { return !u.EmailVerified }},
		{"must change password,force password reset,password expired,temporary password,change password at next login", yes, false, func(u user.User) bool { return u.MustChangePassword }},
	}
}

func pick[T any](r *rand.Rand, from ...T) T { return from[r.IntN(len(from))] }

func spell(r *rand.Rand, name string) string {
	words := strings.Fields(name)
	if r.IntN(2) == 0 {
		for i := r.IntN(2); i < len(words); i++ {
			words[i] = strings.ToUpper(words[i][:1]) + words[i][1:]
		}
	}
	return pick(r, strings.Clone, strings.Clone, strings.ToUpper)(strings.Join(words, pick(r, "_", "", " ", "-")))
}

// fileOf writes two users, with values at a path, in one of the three syntaxes.
func fileOf(r *rand.Rand, emails [2]string, path []string, values [2]any) string {
	syntax := r.IntN(3)
	if syntax == 0 {
		var text strings.Builder
		rows := [][]string{{"email", strings.Join(path, ".")}}
		for i, value := range values {
			rows = append(rows, []string{emails[i], fmt.Sprint(cmp.Or(value, any("")))})
		}
		w := csv.NewWriter(&text)
		w.Comma = pick(r, ',', ';', '\t')
		return fmt.Sprint(must("", w.WriteAll(rows)), &text)
	}
	var rows []string
	for i, value := range values {
		for j := len(path) - 1; j > 0; j-- {
			value = J{path[j]: value}
		}
		rows = append(rows, jsonOf(J{"email": emails[i], path[0]: value}))
	}
	if syntax == 1 {
		return strings.Join(rows, "\n")
	}
	return fmt.Sprintf(pick(r, "[%s]", `{"users": [%s]}`), strings.Join(rows, ",\n"))
}

var advisedMap = regexp.MustCompile(`--map (?:'([^']+)'|([^\s;]+))`)

func TestImportNeverSilentlyOpensAnAccount(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	s, r := env.Start(), rand.New(rand.NewPCG(17, 0))
	outcomes := map[string]int{}
	for i := range 8 * len(marks()) {
		m := marks()[i%len(marks())]
		path := append(pick(r, nil, nil, nil, []string{"profile"}, []string{"security"}, []string{"account", "flags"}), spell(r, pick(r, strings.Split(m.names, ",")...)))
		emails := [2]string{fmt.Sprint("open", i, "@example.com"), fmt.Sprint("closed", i, "@example.com")}
		file := fileOf(r, emails, path, [2]any{m.open, pick(r, m.closed...)})
		flags := append(pick(r, nil, []string{"--drop-unusable"}, []string{"--email-domain=x"}, []string{"--id-prefix=p"}), pick(r, "--verified", "--verified", "--verified", "--unverified"))

		said, err := tryImport(env, file, flags...)
		if advice := advisedMap.FindStringSubmatch(fmt.Sprint(err)); advice != nil {
			outcomes["stopped"]++
			if len(s.Column("SELECT id FROM lk_users WHERE email IN ?", emails[:])) > 0 {
				t.Errorf("%s: the import stopped, and stored users", file)
			}
			flags = append(flags, "--map", advice[1]+advice[2])
			said, err = tryImport(env, file, flags...)
		}
		ids := s.Column("SELECT id FROM lk_users WHERE email = ?", emails[1])
		switch {
		case len(ids) == 0 && (strings.Contains(said, "1 refused") || strings.Contains(said, "2 refused") || strings.Contains(said, "Left out 1 user")):
			outcomes["kept out"]++
		case len(ids) == 0:
			t.Errorf("%s %v: the user is missing with no reason given: %s %v", file, flags, said, err)
		case m.holds(must(s.Users.Get(t.Context(), "default", ids[0]))):
			outcomes["restricted"]++
		case !strings.Contains(said, "the user comes without it"):
			t.Errorf("%s %v: the account is more open than the file says: %s", file, flags, said)
		}
	}
	if outcomes["stopped"] < 20 || outcomes["restricted"] < 50 {
		t.Errorf("too few cases got far enough to prove anything: %v", outcomes)
	}
}

func TestMarksThatShutAUserOut(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		columns := []string{"activated", "locked_at", "disabled_at", "banned_at", "suspended_at", "is_suspended", "archived"}
		closed, file := []string{"false", "2024-03-01 10:00:00", "2024-03-01", "1709287200", "1.3.2024", "true", "1"}, "email,password,"+strings.Join(columns, ",")+"\n"
		for i := range len(columns) + 1 {
			row := []string{"true", "", "NULL", "", "0000-00-00", "false", "0"}
			if i < len(columns) {
				row[i] = closed[i]
			}
			file += fmt.Sprintf("u%d@example.com,%s,%s\n", i, bcryptOf(secret), strings.Join(row, ","))
		}
		Contains(t, mustImport(env, file, "--verified"), "as in the file: 7 users")
		s := env.Start()
		for i := range columns {
			s.TryLogin(fmt.Sprintf("u%d@example.com", i), secret).Want(403)
		}
		s.TryLogin("u7@example.com", secret).OK()
	})
}

func TestADoubtfulColumnIsSettledByMap(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	for file, column := range map[string]string{
		"email,frozen\na@x.example,\nb@x.example,yes\n":                                                              "frozen",
		`[{"email": "a@x.example", "approved": true}, {"email": "b@x.example"}]`:                                     "approved",
		`[{"email": "a@x.example", "enabled": true}, {"email": "b@x.example"}]`:                                      "enabled",
		`{"email": "a@x.example", "app_metadata": {"status": "banned"}}`:                                             "app_metadata.status",
		`{"email": "a@x.example", "app_metadata": {"approved": false}}`:                                              "app_metadata.approved",
		`{"email": "a@x.example", "attributes": {"email_verified": false}}`:                                          "attributes.email_verified",
		"email,auth\na@x.example,nologin\n":                                                                          "auth",
		"email,activation\na@x.example,5f4dcc3b\n":                                                                   "activation",
		"email,staged\na@x.example,t\n":                                                                              "staged",
		`{"email": "a@x.example", "meta": [{"meta_key": "_two_factor_totp_key", "meta_value": "JBSWY3DPEHPK3PXP"}]}`: "meta._two_factor_totp_key",
		"email,email_status\na@x.example,unverified\n":                                                               "email_status",
		"email,user_pass,user_status\na@x.example,,0\n":                                                              "user_status",
		`{"email": "a@x.example", "bans": [{"why": "spam"}]}`:                                                        "bans",
		`{"email": "a@x.example", "flags": ["staff", "banned"]}`:                                                     "flags",
		`{"email": "a@x.example", "app_metadata": {"banned": true}}`:                                                 "app_metadata.banned",
		`{"email": "a@x.example", "attributes": {"locked": ["true"]}}`:                                               "attributes.locked",
		`{"email": "a@x.example", "more": [{"Name": "frozen", "Value": "yes"}]}`:                                     "more.frozen",
		"email,extra\na@x.example,\"{\"\"mfa\"\": {\"\"on\"\": true}}\"\n":                                           "extra.mfa.on",
	} {
		_, err := tryImport(env, file, "--verified", "--drop-unusable")
		Contains(t, fmt.Sprint(err), "nothing was imported", "--map "+column+"=ignore")
		Contains(t, mustImport(env, file, "--verified", "--dry-run", "--map", column+"=ignore"), "0 already there, 0 refused")
	}
	Contains(t, mustImport(env, `{"email": "a@x.example", "attributes": {"locked": ["true"]}}`, "--verified", "--map", "attributes.locked=disabled"), "as in the file: 1 user")
}

func TestEverydayColumnsStopNothing(t *testing.T) {
	t.Parallel()
	row := J{
		"email": "a@x.example", "state": "ON", "address": J{"state": "CA"}, "marital_status": "single", "last_active_at": nil, "notifications_enabled": false, "lock_version": 3,
		"LockoutEnabled": true, "AccessFailedCount": 2, "PhoneNumberConfirmed": false, "reset_password_token": "abc", "token_expires_at": "2024-01-01", "bank": "x", "banner": "y",
		"subscription": J{"status": "cancelled", "active": false}, "platform_family": "ios", "footprint": 3, "frozen": false, "approved": true, "account_status": "ACTIVE",
		"two_factor_recovery_codes": nil, "remember_token": "abc", "verification_expires_at": "2024-01-01", "user_metadata": J{"status": "away", "active": true},
		"plan_expires_at": "2030-01-01", "user_type": 1, "rejected_notifications": true, "profile": J{"state": "NO"},
	}
	Contains(t, mustImport(SQLite(t), jsonOf(row), "--verified"), "Imported 1 user", "subscription.status")
}

func TestWhatAFileLeavesOutOpensNothing(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	for file, want := range map[string]string{
		`[{"email": "a@x.example", "approved": true}, {"email": "b@x.example"}] --map approved=active`: "as in the file: 1 user",
		`[{"email": "a@x.example", "enabled": false}, {"email": "b@x.example"}]`:                       "as in the file: 1 user",
		"id,aud,email,confirmed_at\n1,a,a@x.example,\n2,a,b@x.example,2024-03-01\n":                    "not verified: 1 user",
		"email,role\na@x.example,User\nb@x.example,\n":                                                 "goes to 1 user with no role; --role User=imported_user",
		"email,role\na@x.example,Banned\nb@x.example,editor\n":                                         "as in the file: 1 user",
		"email,roles\na@x.example,{'admin': False}\n":                                                  "an object that is not JSON",
		`{"email": "a@x.example", "roles": [{"name": "admin", "active": false}, {"name": "crew"}]}`:    "yet: crew\nWith no password",
	} {
		file, mapping, _ := strings.Cut(file, " --map ")
		said, _ := tryImport(env, file, "--verified", "--dry-run", "--map", cmp.Or(mapping, "email=email"))
		Contains(t, said, want)
	}
}

package transfer_test

import (
	"encoding/base32"
	"fmt"
	"testing"

	. "github.com/latchkey/latchkey/internal/apptest"
)

func TestDjangoDump(t *testing.T) {
	t.Parallel()
	const seed = "twenty bytes of text"
	row := func(model string, pk int, fields J) J { return J{"model": model, "pk": pk, "fields": fields} }
	member := func(pk int, name string, super bool, groups ...any) J {
		return row("crew.member", pk, J{"username": name, "email": name + "@example.com", "password": bcryptOf(secret), "last_login": nil, "is_superuser": super, "groups": groups})
	}
	env := SQLite(t)
	s := env.Start()
	said, _ := tryImport(env, jsonOf([]J{
		row("shop.supplier", 7, J{"email": "mill@example.com", "password": "of their portal", "frozen": true}),
		member(1, "mira", true, []string{"Editors"}), member(2, "tomas", false, 5, 6), member(3, "ines", false), member(4, "noor", false), member(5, "omar", false),
		row("auth.group", 5, J{"name": "Night Shift"}),
		row("otp_totp.totpdevice", 1, J{"user": 3, "confirmed": true, "key": fmt.Sprintf("%x", seed), "step": 30, "digits": 6}),
		row("otp_static.staticdevice", 1, J{"user": 3, "confirmed": true}), row("otp_totp.totpdevice", 2, J{"user": 1, "confirmed": false}),
		row("otp_email.emaildevice", 1, J{"user": []string{"omar"}, "confirmed": true}),
		row("account.emailaddress", 1, J{"user": 4, "email": "noor@example.com", "verified": false}),
	}), "--verified")
	Contains(t, said, "those of the model crew.member", "shop.supplier", "Imported 4 users", "1 refused", "otp_email.emaildevice, which cannot", "name of the group 6")
	Equal(t, "roles", []string{rolesOf(s, "1"), rolesOf(s, "2")}, []string{"editors superuser", "group_6 night_shift"})
	s.SessionOf(s.TryLogin("mira", secret).OK()).Get("/users").Want(403)
	answerChallenge(s, "ines", env.AuthenticatorOf(base32.StdEncoding.EncodeToString([]byte(seed))).Next()).OK()
	s.TryLogin("noor", secret).Want(403, "EMAIL_NOT_VERIFIED")
	Lacks(t, "the database", s.Dump("default"), "mill@example.com")
}

func TestDjangoKeepsRestrictionsInOtherModels(t *testing.T) {
	t.Parallel()
	row := func(model string, fields J) J { return J{"model": model, "fields": fields} }
	rows := []J{
		row("accounts.profile", J{"user": 1, "is_banned": false}), row("accounts.profile", J{"user": 2, "is_banned": true}),
		row("socialaccount.socialaccount", J{"user": 1, "provider": "urn:idp", "uid": "1"}), row("socialaccount.socialaccount", J{"user": 1, "provider": "microsoft", "uid": "1"}),
		row("shop.orderstatus", J{"user": 1, "status": "cancelled"}), row("socialaccount.socialaccount", J{"user": 1, "provider": "google", "uid": "109"}),
		row("trench.mfamethod", J{"user": 1, "name": "sms", "is_active": false}), row("trench.mfamethod", J{"user": 3, "name": "app", "secret": "JBSWY3DPEHPK3PXP", "is_active": true}),
		row("django_otp_webauthn.webauthncredential", J{"user": 4, "confirmed": true}),
	}
	for pk := 1; pk <= 4; pk++ {
		rows = append(rows, J{"model": "auth.user", "pk": pk, "fields": J{"email": fmt.Sprint("d", pk, "@x.example"), "password": "!"}})
	}
	env := SQLite(t)
	_, err := tryImport(env, jsonOf(rows), "--verified")
	Contains(t, fmt.Sprint(err), "nothing was imported", "--map accounts_profile.is_banned=disabled")
	said, _ := tryImport(env, jsonOf(rows), "--verified", "--map", "accounts_profile.is_banned=disabled")
	Contains(t, said, "webauthncredential, which cannot", "1 refused")
	s := env.Start()
	Equal(t, "the users", []string{brief(s, "1"), brief(s, "2")}, []string{"d1@x.example active verified google", "d2@x.example inactive verified"})
	Equal(t, "the second factor", must(s.Users.Get(t.Context(), "default", "3")).MFAEnabled, true)
}

func TestDjangoRowsFindTheirUserOrStop(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	dump := func(model string, fields J) string {
		return jsonOf([]J{{"model": "crew.member", "pk": 1, "fields": J{"user_name": "mira", "email": "mira@x.example", "password": "!"}}, {"model": model, "fields": fields}})
	}
	for file, want := range map[string]string{
		dump("otp_email.emaildevice", J{"user": []string{"mira"}}):      "emaildevice, which cannot come along",
		dump("mfa.user_keys", J{"username": "mira"}):                    "user_keys, which cannot come along",
		dump("otp_email.emaildevice", J{"user": []string{"+15550100"}}): "name no user in the file",
		dump("moderation.userban", J{"user": 1, "reason": "spam"}):      "--map moderation_userban.reason=disabled",
		dump("crew.profile", J{"owner": 1, "is_banned": true}):          "--map crew_profile.is_banned=disabled",
	} {
		said, err := tryImport(env, file, "--verified")
		Contains(t, fmt.Sprint(said, err), want)
	}
	Contains(t, mustImport(env, dump("otp_email.emaildevice", J{"user": 9}), "--verified", "--drop-unusable"), "they are left out", "Imported 1 user")
}

func TestDjangoStopsAtARestrictionWhoseUserIsUnknown(t *testing.T) {
	t.Parallel()
	row := func(model string, fields J) J { return J{"model": model, "pk": 1, "fields": fields} }
	mira := row("crew.user", J{"username": "mira", "email": "mira@x.example", "is_active": false})
	env := SQLite(t)
	for model, fields := range map[string]J{
		"accounts.profile":    {"is_banned": true}, // Its pk may be the user's, or its own.
		"moderation.ban":      {"target": []string{"mira"}, "reason": "spam"},
		"accounts.totpdevice": {"account": 1, "confirmed": true},
	} {
		_, err := tryImport(env, jsonOf([]J{mira, row(model, fields)}), "--verified")
		Contains(t, fmt.Sprint(err), "nothing was imported", "rows of "+model+" may restrict", "a field user")
	}
	said := mustImport(env, jsonOf([]J{
		mira, row("accounts.profile", J{"is_banned": false, "bio": "Hello"}), row("accounts.totpdevice", J{"account": 1, "confirmed": false}),
		row("shop.guestprofile", J{"user": nil, "is_banned": true}),
		row("otp_static.statictoken", J{"device": 1, "token": "abc"}), row("otp_yubikey.validationservice", J{"name": "Cloud"}),
		row("token_blacklist.blacklistedtoken", J{"token": 1, "blacklisted_at": "2024-01-01T00:00:00Z"}), row("guard.blockedip", J{"ip": "192.0.2.1"}),
	}), "--verified")
	Contains(t, said, "Imported 1 user")
}

func TestDjangoGivesNobodyTheRowsOfANamesake(t *testing.T) {
	t.Parallel()
	dump := func(model string) string {
		return jsonOf([]J{
			{"model": model, "pk": 1, "fields": J{"username": "mira", "email": "mira@x.example", "password": "!"}},
			{"model": model, "pk": 2, "fields": J{"username": "mira@x.example", "email": "other@x.example", "password": "!"}},
			{"model": "socialaccount.socialaccount", "pk": 1, "fields": J{"user": []string{"mira@x.example"}, "provider": "google", "uid": "999"}},
		})
	}
	env := SQLite(t)
	// The natural key of a model of the project's own may be either field.
	_, err := tryImport(env, dump("crew.member"), "--verified", "--drop-unusable")
	Contains(t, fmt.Sprint(err), "nothing was imported", `"mira@x.example" could be either of two users`)
	mustImport(env, dump("auth.user"), "--verified")
	s := env.Start()
	Lacks(t, "the first user", brief(s, "1"), "google")
	Contains(t, brief(s, "2"), "google")
}

func TestDjangoDumpIsReadWholeWhenItIsCalledJSON(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	mustImport(env, jsonOf([]J{
		{"model": "auth.user", "pk": 1, "fields": J{"email": "mira@x.example", "password": "!"}},
		{"model": "trench.mfamethod", "pk": 1, "fields": J{"user": 1, "name": "app", "secret": "JBSWY3DPEHPK3PXP"}},
		{"model": "account.emailaddress", "pk": 1, "fields": J{"user": 1, "email": "mira@x.example", "verified": false}},
	}), "--verified", "--format", "json")
	mira := must(env.Start().Users.Get(t.Context(), "default", "1"))
	Equal(t, "has a second factor, is verified", []bool{mira.MFAEnabled, mira.EmailVerified}, []bool{true, false})
}

package transfer_test

import (
	"crypto/sha256"
	"fmt"
	"strings"
	"testing"

	. "github.com/latchkey/latchkey/internal/apptest"
)

// brief is what a user has come in with.
func brief(s *Server, id string) string {
	u := must(s.Users.Get(s.T.Context(), "default", id))
	text := fmt.Sprintln(u.Email, u.Username, u.FirstName, u.DisplayName, u.Status, map[bool]string{true: "verified", false: "unverified"}[u.EmailVerified],
		map[bool]string{true: "must-change"}[u.MustChangePassword], strings.Join(u.OAuthProviders, " "), string(u.Metadata), string(u.AppMetadata))
	return strings.Join(strings.Fields(text), " ")
}

func TestOtherSystemsImportAsTheyAre(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	s := env.Start()
	cognito := func(id, status, verified string, enabled bool, more ...J) J {
		return J{"Username": id, "Enabled": enabled, "UserStatus": status, "UserCreateDate": 1548089817.683, "Attributes": append(more,
			J{"Name": "sub", "Value": id}, J{"Name": "email", "Value": id + "@x.example"}, J{"Name": "email_verified", "Value": verified})}
	}
	okta := func(id, status, proof string) J {
		return J{"id": id, "status": status, "activated": nil, "profile": J{"login": id + "@x.example", "email": id + "@x.example", "firstName": "Mira", "role": "admin"},
			"credentials": J{"password": J{}, "emails": []J{{"value": id + "@x.example", "status": proof}}}}
	}
	for _, c := range []struct {
		file, says string
		want       map[string]string
	}{
		{"user_id,email,email_verified,name,user_metadata.city,app_metadata.plan\n\"'auth0|1\",\"'a1@x.example\",true,\"''t Hart\",\"'Oslo\",\"'pro\"\n", "apostrophe",
			map[string]string{"auth0|1": `a1@x.example 't Hart active verified {"city":"Oslo"} {"plan":"pro"}`}},
		{"id,email,name\nt1,'t1@x.example,'t Hart\nt2,t2@x.example,\n", "as csv", map[string]string{"t1": "'t1@x.example 't Hart active verified"}},
		{`{"user_id": "auth0|2", "email": "a2@x.example", "email_verified": false, "user_metadata": {}}`, "With no password: 1 user", map[string]string{"auth0|2": "a2@x.example active unverified"}},
		{"id,primary_email_address,verified_email_addresses,unverified_email_addresses\nk1,k1@x.example,z@x.example|K1@x.example,\nk2,k2@x.example,y@x.example,k2@x.example\n", "as clerk",
			map[string]string{"k1": "k1@x.example active verified", "k2": "k2@x.example active unverified"}},
		{jsonOf(J{"id": "k3", "primary_email_address_id": "e2", "banned": true, "delete_self_enabled": true, "public_metadata": J{"a": 1}, "private_metadata": J{"b": 2},
			"external_accounts": []J{{"id": "x", "provider": "oauth_github", "provider_user_id": "9"}}, "email_addresses": []J{
				{"id": "e1", "email_address": "old@x.example", "verification": J{"status": "verified"}}, {"id": "e2", "email_address": "k3@x.example", "verification": nil},
			}}), "private_metadata.b", map[string]string{"k3": `k3@x.example inactive unverified github {"a":1}`}},
		{jsonOf([]J{okta("00u1", "ACTIVE", "VERIFIED"), okta("00u2", "ACTIVE", "UNVERIFIED"), okta("00u3", "LOCKED_OUT", "VERIFIED"), okta("00u4", "PASSWORD_EXPIRED", "VERIFIED"), okta("00u5", "STAGED", "VERIFIED")}),
			"as okta", map[string]string{
				"00u1": "00u1@x.example Mira active verified", "00u2": "00u2@x.example Mira active unverified", "00u3": "00u3@x.example Mira suspended verified",
				"00u4": "00u4@x.example Mira active verified must-change", "00u5": "00u5@x.example Mira inactive verified",
			}},
		{jsonOf(J{"Users": []J{
			cognito("c1", "EXTERNAL_PROVIDER", "true", true, J{"Name": "identities", "Value": `[{"userId":"9","providerName":"Google"}]`}), cognito("c2", "CONFIRMED", "false", true),
			cognito("c3", "UNCONFIRMED", "true", true), cognito("c4", "FORCE_CHANGE_PASSWORD", "true", false),
		}}), "as cognito", map[string]string{
			"c1": "c1@x.example c1 active verified google", "c2": "c2@x.example c2 active unverified", "c3": "c3@x.example c3 active unverified", "c4": "c4@x.example c4 inactive verified must-change",
		}},
		{"ID,user_login,user_pass,user_email,user_status,user_activation_key\nw1,w1,,w1@x.example,0,key\nw2,w2,,w2@x.example,2,\n", "as wordpress",
			map[string]string{"w1": "w1@x.example w1 active verified", "w2": "w2@x.example w2 inactive verified"}},
		{`{"totalResults": 1, "Resources": [{"id": "s1", "userName": "s1", "name": {"givenName": "Sam"}, "active": false, "emails": [{"value": "z@x.example"}, {"value": "s1@x.example", "primary": true}]}]}`,
			"as json", map[string]string{"s1": "s1@x.example s1 Sam inactive verified"}},
		{`{"Id": "google-oauth2|77", "Email": "g@x.example", "Connection": "google-oauth2"}`, "as auth0", map[string]string{"google-oauth2|77": "g@x.example active verified google"}},
		{jsonOf(J{"id": "k4", "primary_email_address_id": "e", "email_addresses": []J{{"id": "e", "email_address": "k4@x.example"}}, "external_accounts": []J{
			{"object": "google_account", "id": "idn_1", "google_id": "78"}, {"object": "external_account", "id": "eac_1", "provider": "oauth_github", "provider_user_id": ""},
		}}), "never finished", map[string]string{"k4": "k4@x.example active verified google"}},
		{jsonOf(J{"User": cognito("c5", "CONFIRMED", "true", false)}), "as cognito", map[string]string{"c5": "c5@x.example c5 inactive verified"}},
		{"f1,f1@x.example,true" + strings.Repeat(",", 21) + `1704067200000,,,true,"{""a"":1}",001.abc` + strings.Repeat(",", 24) + "\n", "as firebase",
			map[string]string{"f1": `f1@x.example inactive verified apple {"a":1}`}},
		{jsonOf(J{"ID": "w3", "user_login": "w3", "user_pass": "", "user_email": "w3@x.example", "meta": []J{
			{"umeta_id": 1, "meta_key": "first_name", "meta_value": "Wen"}, {"meta_key": "wp_capabilities", "meta_value": `a:2:{s:6:"author";b:1;s:6:"editor";b:0;}`},
		}}), "permissions yet: author\n", map[string]string{"w3": "w3@x.example w3 Wen active verified"}},
		{jsonOf(J{"id": "h1", "email": "h1@x.example", "password": J{"type": "password-bcrypt", "value": bcryptOf(secret)}}), "0 refused", nil},
		{"id,email,avatar\nv1,v1@x.example,mira_8Kq2.png\n", "line 2: avatar is not an http or https URL", map[string]string{"v1": "v1@x.example active verified"}},
	} {
		Contains(t, mustImport(env, c.file, "--verified"), c.says)
		for id, want := range c.want {
			Equal(t, id, brief(s, id), want)
		}
	}
	Equal(t, "roles from a profile", rolesOf(s, "00u1"), "user")
	for _, file := range []string{
		jsonOf(J{"Username": "m", "UserStatus": "CONFIRMED", "UserMFASettingList": []string{"SOFTWARE_TOKEN_MFA"}, "UserAttributes": []J{{"Name": "email", "Value": "m@x.example"}}}),
		"cognito:username,email,cognito:mfa_enabled\nm,m@x.example,TRUE\n", "email,multifactor\n'm@x.example,\"'[\"\"guardian\"\"]\"\n",
	} {
		said, _ := tryImport(env, file, "--verified")
		Contains(t, said, "has a second factor", "1 refused")
	}

	var shifted string
	for commas := 1; commas <= 30; commas++ {
		shifted += fmt.Sprintf("s%d,s%[1]d@x.example,true,,,,https://x.example/0%s%s1704067200000,,,true,\n", commas, strings.Repeat(",10", commas), strings.Repeat(",", 17))
	}
	said, _ := tryImport(env, shifted, "--dry-run")
	Contains(t, said, "a comma has shifted", "would import 0 users", "30 refused")

	const quoted = `it's "mine"`
	mustImport(env, "user_login,user_email,user_pass\nwp,wp@x.example,"+wordPressBcryptOf(`it\'s \"mine\"`)+"\nold,old@x.example,$P$9IQRaTwmfeRo7ud9Fh4E2PdI0S3r.L0\n", "--verified")
	mustImport(env, fmt.Sprintf("primary_email_address,verified_email_addresses,password_digest,password_hasher\nk@x.example,k@x.example,pbkdf2_sha256$10$%s$%s,pbkdf2_sha256\n",
		padded(salt), padded(pbkdf2Key(sha256.New, 10, 32))))
	for name, plain := range map[string]string{"wp": quoted, "old": "test12345", "k@x.example": secret, "h1@x.example": secret} {
		s.TryLogin(name, plain+"x").Want(401)
		s.TryLogin(name, plain).OK()
	}
}

func TestMapTakesAPath(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	const file = `[{"key": {"n": 7}, "contact": {"ways": [{"to": "a@x.example", "ok": false}]}, "user_metadata": {"who": "Ada"}, "tags": [{"Name": "custom:plan", "Value": "pro"}]}]`
	_, err := tryImport(env, file, "--verified")
	Contains(t, fmt.Sprint(err), "--map", "contact.ways", "tags.custom:plan")
	_, err = tryImport(env, file, "--map", "contact.way.0.to=email")
	Contains(t, fmt.Sprint(err), `the column "contact.way.0.to"`, "contact.ways.0.to")
	mustImport(env, file, "--verified", "--map=key.n=id", "--map=contact.ways[0].to=email", "--map=contact.ways.0.ok=email_verified", "--map=user_metadata.who=display_name", "--map=tags.custom:plan=app_metadata.plan")
	Equal(t, "the user", brief(env.Start(), "7"), `a@x.example Ada active unverified {"who":"Ada"} {"plan":"pro"}`)
}

func TestStatusTakesAFilesOwnValues(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	const file = "id,email,status,tfa\ny1,y1@x.example,1,\ny2,y2@x.example,-1,\ny3,y3@x.example,Invited,\ny4,y4@x.example,1,*****\n"
	flags := []string{"--verified", "--map=tfa=mfa_enabled"}
	said, _ := tryImport(env, file, flags...)
	Contains(t, said, "--status VALUE=inactive", "4 refused")
	_, err := tryImport(env, file, "--status", "1=yes")
	Contains(t, fmt.Sprint(err), "--status takes")
	said, _ = tryImport(env, file, append(flags, "--status=1=active", "--status=-1=suspended", "--status=invited=unverified")...)
	Contains(t, said, "has a second factor", "1 refused")
	s := env.Start()
	Equal(t, "the users", []string{brief(s, "y1"), brief(s, "y2"), brief(s, "y3")},
		[]string{"y1@x.example active verified", "y2@x.example suspended verified", "y3@x.example active unverified"})
}

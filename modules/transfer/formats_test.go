package transfer_test

import (
	"crypto/sha1"
	"crypto/sha512"
	"encoding/base32"
	"encoding/hex"
	"fmt"
	"net/url"
	"strings"
	"testing"

	. "github.com/latchkey/latchkey/internal/apptest"
)

func answerChallenge(s *Server, name, code string) *Response {
	return s.Post("/auth/mfa/challenge", J{"mfa_token": s.TryLogin(name, secret).Want(401, "MFA_REQUIRED").Text("mfa_token"), "code": code})
}

func TestKeycloak(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		credential := func(kind string, secretData, data J) J {
			return J{"type": kind, "secretData": jsonOf(secretData), "credentialData": jsonOf(data)}
		}
		const seed = "twenty bytes of text"
		s := env.Start()
		s.AddTenant("acme")
		said := mustImport(env, jsonOf(J{"realm": "shop", "users": []J{{
			"id": "k1", "username": "ada", "email": "ada@example.com", "emailVerified": true, "enabled": true, "firstName": "Ada", "createdTimestamp": 1700000000123,
			"realmRoles": []string{"default-roles-shop", "Editor"}, "attributes": J{"locale": []string{"en"}},
			"federatedIdentities": []J{{"identityProvider": "github", "userId": "77"}},
			"credentials": []J{
				credential("password", J{"value": padded(argonKey()), "salt": padded(salt)}, J{
					"algorithm": "argon2", "hashIterations": 2, "additionalParameters": J{"memory": []string{"64"}, "parallelism": []string{"1"}, "type": []string{"id"}, "version": []string{"1.3"}},
				}),
				credential("otp", J{"value": seed}, J{"subType": "totp", "digits": 6, "period": 30, "algorithm": "HmacSHA1"}),
			},
		}, {
			"id": "k2", "username": "bo@example.com", "emailVerified": true, "enabled": true,
			"credentials": []J{{"type": "password", "hashedSaltedValue": padded(pbkdf2Key(sha1.New, 20, 64)), "salt": padded(salt), "hashIterations": 20, "algorithm": "pbkdf2"}},
		}, {
			"id": "k3", "email": "cy@example.com", "emailVerified": true, "enabled": false,
			"credentials": []J{credential("password", J{"value": padded(pbkdf2Key(sha512.New, 20, 64)), "salt": padded(salt)}, J{"algorithm": "pbkdf2-sha512", "hashIterations": 20})},
		}}}), "--tenant", "acme")
		Contains(t, said, "as keycloak", "Imported 3 users", "no permissions yet: editor")
		phone := env.AuthenticatorOf(base32.StdEncoding.EncodeToString([]byte(seed)))
		s.SessionOf(answerChallenge(s, "acme/ada", phone.Next()).OK()).Get("/me").Has("user.id", "k1", "user.first_name", "Ada", "user.roles", `["editor"]`,
			"user.metadata.locale.0", "en", "user.locale", "en", "user.oauth_providers", `["github"]`, "user.created_at", "2023-11-14T22:13:20.123Z")
		s.TryLogin("acme/bo@example.com", secret).OK()
		s.TryLogin("acme/cy@example.com", secret).Want(403)
	})
}

func TestAuth0(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	s := env.Start()
	line := func(key string, id any, name string) string {
		return jsonOf(J{key: id, "email": name + "@example.com", "email_verified": true, "passwordHash": bcryptOf(secret), "tenant": "dev-123"}) + "\n"
	}
	Contains(t, mustImport(env, line("_id", J{"$oid": "a1"}, "ada")+line("_ID", J{"$oid": "a2"}, "bo"), "--id-prefix", "auth0|"), "as auth0")
	s.TryLogin("ada@example.com", secret).OK().Has("user.id", "auth0|a1")
	s.TryLogin("bo@example.com", secret).OK().Has("user.id", "auth0|a2")
	s.Login("admin").Get("/user/" + url.PathEscape("auth0|a1")).OK()

	const totp = "JBSWY3DPEHPK3PXP"
	mustImport(env, jsonOf([]J{{
		"user_id": "a3", "email": "cy@example.com", "email_verified": true, "given_name": "Cy", "name": "Cy C", "app_metadata": J{"plan": "pro"}, "user_metadata": J{"n": 1},
		"custom_password_hash": J{"algorithm": "scrypt", "cost": 64, "hash": J{"value": hex.EncodeToString(scryptKey(32)), "encoding": "hex"}, "salt": J{"value": string(salt)}},
		"mfa_factors":          []J{{"totp": J{"secret": totp}}},
	}, {"email": "di@example.com", "email_verified": true, "blocked": true, "password_hash": bcryptOf(secret)}}))
	s.SessionOf(answerChallenge(s, "cy@example.com", env.AuthenticatorOf(totp).Next()).OK()).Get("/me").
		Has("user.id", "a3", "user.display_name", "Cy C", "user.app_metadata.plan", "pro", "user.metadata.n", "1")
	s.TryLogin("di@example.com", secret).Want(403)
}

func TestFirebase(t *testing.T) {
	t.Parallel()
	flags := []string{"--signer-key", padded(signerKey), "--salt-separator", "Bw==", "--rounds", "8", "--mem-cost", "6"}
	for _, file := range []string{
		jsonOf(J{"users": []J{{
			"localId": "f1", "email": "ada@example.com", "emailVerified": true, "passwordHash": padded(firebaseKey()), "salt": padded(salt), "displayName": "Ada",
			"createdAt": "1700000000000", "customAttributes": `{"a":1,"b":2}`, "providerUserInfo": []J{{"providerId": "google.com", "rawId": "9"}},
		}, {"localId": "f2", "email": "bo@example.com", "emailVerified": false}}}),
		fmt.Sprintf("f1,ada@example.com,true,%s,%s,Ada,,9%s1700000000000,,,false,{\"a\":1,\"b\":2}\nf2,bo@example.com,false,,,,\n", padded(firebaseKey()), padded(salt), strings.Repeat(",", 16)),
	} {
		env := SQLite(t)
		_, err := tryImport(env, file)
		Contains(t, fmt.Sprint(err), "nothing was imported", "--signer-key")
		Contains(t, mustImport(env, file, flags...), "as firebase", "Imported 2 users")
		s := env.Start()
		s.SessionOf(s.TryLogin("ada@example.com", secret).OK()).Get("/me").
			Has("user.id", "f1", "user.display_name", "Ada", "user.app_metadata.b", "2", "user.oauth_providers", `["google"]`, "user.created_at", "2023-11-14T22:13:20Z")
	}
}

func TestSupabase(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	said := mustImport(env, strings.ReplaceAll(`id,role,email,encrypted_password,email_confirmed_at,raw_user_meta_data,banned_until,deleted_at
s1,authenticated,ada@example.com,HASH,2024-02-03 04:05:06.789+00,"{""n"": 1}",null,
s2,authenticated,bo@example.com,HASH,,{},,
s3,authenticated,cy@example.com,HASH,2024-02-03 04:05:06+00,{},2999-01-01 00:00:00+00,
s4,authenticated,di@example.com,HASH,2024-02-03 04:05:06+00,{},,2024-03-01 00:00:00+00
`, "HASH", bcryptOf(secret)))
	Contains(t, said, "as supabase", "Imported 3 users", "Left out 1 user")
	s := env.Start()
	s.SessionOf(s.TryLogin("ada@example.com", secret).OK()).Get("/me").Has("user.id", "s1", "user.roles", `["user"]`, "user.metadata.n", "1")
	s.TryLogin("bo@example.com", secret).Want(403, "EMAIL_NOT_VERIFIED")
	s.TryLogin("cy@example.com", secret).Want(403)
	s.TryLogin("di@example.com", secret).Want(401)
}

func TestOtherTables(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	s := env.Start()
	for id, file := range map[string]string{
		"1": `[{"model": "auth.user", "pk": 1, "fields": {"email": "1@example.com", "is_active": false}}]`,
		"2": "id,username,password,account_non_locked\n2.0,2@example.com,,false\n",
		"3": `{"_id": {"$oid": "60"}, "alt_id": "3", "email": "3@example.com", "blocked": true, "created_at": "2024-02-03 04:05:06.7 +0800 CST m=+0.01"}`,
	} {
		mustImport(env, file, "--verified")
		s.Login("admin").Get("/user/"+id).OK().Has("user.email", id+"@example.com", "user.status", "inactive")
	}
}

func TestOwnerOfAnUnverifiedAddressShutsOutWhoeverRegisteredIt(t *testing.T) {
	t.Parallel()
	env := SQLite(t)
	inbox, s := env.Mail(), env.Start("account.magic_link=true")
	mustImport(env, jsonOf(J{"email": "ada@example.com", "verified": false, "password": bcryptOf(secret), "identities": []J{{"provider": "corp", "subject": "1"}}}))
	s.Post("/auth/magic-link", J{"email": "ada@example.com"}).OK()
	s.Post("/auth/magic-link/confirm", J{"token": inbox.Take("ada@example.com", "Sign in").Token()}).OK().Has("user.oauth_providers", "[]")
	s.TryLogin("ada@example.com", secret).Want(401)
}

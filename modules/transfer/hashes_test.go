package transfer_test

import (
	"bytes"
	"crypto/aes"
	"crypto/cipher"
	"crypto/hmac"
	"crypto/pbkdf2"
	"crypto/sha1"
	"crypto/sha256"
	"crypto/sha512"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"hash"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/crypto/argon2"
	"golang.org/x/crypto/bcrypt"
	"golang.org/x/crypto/scrypt"

	. "github.com/latchkey/latchkey/internal/apptest"
)

// The tests make each hash as its system does. This password changes under normalisation, as the raw bytes of one must not.
const secret = "ｐässword ﬁ 1"

var (
	salt, signerKey  = []byte("sixteen byte>>>?"), bytes.Repeat([]byte{0xFB, 0x01}, 32)
	padded, unpadded = base64.StdEncoding.EncodeToString, base64.RawStdEncoding.EncodeToString
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func pbkdf2Key(digest func() hash.Hash, rounds, length int) []byte {
	return must(pbkdf2.Key(digest, secret, salt, rounds, length))
}

func scryptKey(length int) []byte { return must(scrypt.Key([]byte(secret), salt, 64, 8, 1, length)) }

func argonKey() []byte { return argon2.IDKey([]byte(secret), salt, 2, 64, 1, 32) }

func bcryptOf(password string) string {
	return string(must(bcrypt.GenerateFromPassword([]byte(password), bcrypt.MinCost)))
}

func wordPressBcryptOf(password string) string {
	mac := hmac.New(sha512.New384, []byte("wp-sha384"))
	mac.Write([]byte(password))
	return "$wp$2y" + bcryptOf(padded(mac.Sum(nil)))[3:]
}

// firebaseKey is made with a salt separator of Bw==, 8 rounds and a memory cost of 6.
func firebaseKey() []byte {
	block := must(aes.NewCipher(must(scrypt.Key([]byte(secret), append(slices.Clone(salt), 7), 64, 8, 1, 32))))
	sealed := make([]byte, len(signerKey))
	cipher.NewCTR(block, make([]byte, aes.BlockSize)).XORKeyStream(sealed, signerKey)
	return sealed
}

func hashes() map[string]string {
	phc := func(head string, key []byte) string { return head + "$" + unpadded(salt) + "$" + unpadded(key) }
	aspNet := func(prf byte, digest func() hash.Hash) string {
		return padded(slices.Concat([]byte{1, 0, 0, 0, prf, 0, 0, 1, 0, 0, 0, 0, 16}, salt, pbkdf2Key(digest, 256, 32)))
	}
	blowfish, argon := bcryptOf(secret), phc("$argon2id$v=19$m=64,t=2,p=1", argonKey())
	return map[string]string{
		"bcrypt_2a": blowfish, "bcrypt_2b": "$2b" + blowfish[3:], "bcrypt_2y": "$2y" + blowfish[3:], "spring": "{bcrypt}" + blowfish,
		"wordpress":       wordPressBcryptOf(secret),
		"argon2id":        argon,
		"argon2i":         phc("$argon2i$v=19$m=64,t=2,p=2", argon2.Key([]byte(secret), salt, 2, 64, 2, 16)),
		"pbkdf2_sha1":     phc("$pbkdf2-sha1$i=10,l=20", pbkdf2Key(sha1.New, 10, 20)),
		"pbkdf2_sha256":   phc("$pbkdf2-sha256$i=10,l=64", pbkdf2Key(sha256.New, 10, 64)),
		"passlib_pbkdf2":  strings.ReplaceAll(phc("$pbkdf2-sha512$10", pbkdf2Key(sha512.New, 10, 64)), "+", "."),
		"passlib_scrypt":  phc("$scrypt$ln=6,r=8,p=1", scryptKey(32)),
		"kratos_scrypt":   phc("$scrypt$ln=64,r=8,p=1", scryptKey(32)),
		"fbscrypt":        phc("$fbscrypt$v=1,n=6,r=8,p=1,ss=Bw==,sk="+padded(signerKey), firebaseKey()),
		"django_pbkdf2":   fmt.Sprintf("pbkdf2_sha256$10$%s$%s", salt, padded(pbkdf2Key(sha256.New, 10, 32))),
		"django_scrypt":   fmt.Sprintf("scrypt$64$%s$8$1$%s", salt, padded(scryptKey(64))),
		"django_argon2":   "argon2" + argon,
		"django_bcrypt":   "bcrypt_sha256$" + bcryptOf(fmt.Sprintf("%x", sha256.Sum256([]byte(secret)))),
		"werkzeug_pbkdf2": fmt.Sprintf("pbkdf2:sha256:10$%s$%x", salt, pbkdf2Key(sha256.New, 10, 32)),
		"werkzeug_scrypt": fmt.Sprintf("scrypt:64:8:1$%s$%x", salt, scryptKey(64)),
		"aspnet_v2":       padded(slices.Concat([]byte{0}, salt, pbkdf2Key(sha1.New, 1000, 32))),
		"aspnet_sha1":     aspNet(0, sha1.New), "aspnet_sha256": aspNet(1, sha256.New), "aspnet_sha512": aspNet(2, sha512.New),
	}
}

func jsonOf(value any) string { return string(must(json.Marshal(value))) }

func tryImport(env *Env, text string, flags ...string) (string, error) {
	return env.Command(append([]string{"user", "import", WriteFile(env.T, "users", text)}, flags...)...)
}

func mustImport(env *Env, text string, flags ...string) string {
	env.T.Helper()
	said, err := tryImport(env, text, flags...)
	if err != nil {
		env.T.Fatal(said, err)
	}
	return said
}

func TestEveryKindOfHashSignsInAndIsReplaced(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		inbox, s, all, file := env.Mail(), env.Start(), hashes(), ""
		for kind, made := range all {
			file += jsonOf(J{"id": kind, "email": kind + "@example.com", "password": made}) + "\n"
		}
		mustImport(env, file, "--verified")
		for kind, made := range all {
			stored := func() string { return s.Column("SELECT password_hash FROM lk_users WHERE id = ?", kind)[0] }
			before := stored()
			for range 2 {
				for _, attempt := range [][2]string{{secret + "x", "INVALID_CREDENTIALS"}, {made, "INVALID_CREDENTIALS"}, {secret, "OK"}} {
					Equal(t, kind, s.TryLogin(kind+"@example.com", attempt[0]).Outcome(), attempt[1])
				}
			}
			if after := stored(); after == before || !strings.HasPrefix(after, "$2a$04$") {
				t.Errorf("%s has not been replaced", kind)
			}
		}
		s.Settle()
		Equal(t, "mails", len(inbox.All()), 0)
	})
}

func TestUnusableHashesAreReported(t *testing.T) {
	t.Parallel()
	tail, env, file := "$"+unpadded(salt)+"$"+unpadded(argonKey()), SQLite(t), ""
	cases := [][2]string{
		{"hunter2", "unknown kind"}, {"5f4dcc3b5aa765d61d8327deb882cf99", "probably MD5"}, {`{"key_id":"hunter2","alg":"aes-gcm-hkdf"}`, "unknown kind"},
		{bcryptOf(secret)[:50], "cut short"}, {"$pbkdf2-sha256$i=10$c2FsdA$", "cut short"}, {"$argon2id$v=19$m=64,t=0,p=1" + tail, "damaged"},
		{"$2a$17" + bcryptOf(secret)[6:], "past the limit"}, {"$argon2id$v=19$m=4194304,t=1,p=1" + tail, "past the limit"},
		{"$pbkdf2-sha256$i=99999999999999999999" + tail, "past the limit"}, {"$scrypt$ln=30,r=8,p=1" + tail, "past the limit"},
	}
	for i, c := range cases {
		file += jsonOf(J{"email": fmt.Sprint(i, "@example.com"), "password": c[0]}) + "\n"
	}
	said, err := tryImport(env, file, "--verified")
	Contains(t, fmt.Sprint(err), "10 rows")
	for i, c := range cases {
		Contains(t, regexp.MustCompile(fmt.Sprintf("line %d: .*", i+1)).FindString(said), c[1])
		Lacks(t, "the report", said, c[0])
	}
	Contains(t, mustImport(env, file, "--verified", "--drop-unusable"), "Imported 10 users", "comes without it")
	s := env.Start()
	s.TryLogin("0@example.com", "hunter2").Want(401)
	Lacks(t, "the database", s.Dump("default"), "hunter2")
}

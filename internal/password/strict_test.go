package password

import (
	"math/rand/v2"
	"strings"
	"testing"
)

var (
	strictPolicy = Policy{MinLength: 8, Strict: true}
	adasNames    = []string{"ada.king+news@analytical.example", "countess1815", "Ada Lovelace", "Augusta", "Gödel-O'Byron", "王芳", "Latchkey", ""}
)

func verdict(p Policy, password string) string {
	return textOf(p.Weakness(password)) + textOf(p.Resemblance(password, adasNames...))
}

func textOf(err error) string {
	if err == nil {
		return ""
	}
	return err.Error()
}

func TestStrictRulesRefuseDecoratedWordsAndNames(t *testing.T) {
	for want, passwords := range map[string][]string{
		"too common": {
			"jennifer", "basketball", "facebook", "Qwerty123!", "P@ssw0rd2024!", "$ummer2025", "2024Welcome!", "!!Monkey!!", "J3nn1f3r#1",
			"dragon12031985", "Michael123456789", "sunshine-sunshine", "Tiger7Tiger7", "llabteksab", "I love you 2", "Zxcvbnm!@#",
			"Aa123456!", "123456789!!", "ｆａｃｅｂｏｏｋ", "Jénnifer1",
		},
		"too close": {
			"latchkey123", "L@tchk3y2025!", "LatchkeyAdmin1", "ada.king+news@analytical.example", "Ada.King+News", "AdaKing1815!", "Lovelace, 1815",
			"LovelaceAda#1", "augusta_lovelace", "GodelOByron", "Gödel-O'Byron7", "yekhctal99", "王芳王芳王芳18", "AdaLatchkey",
		},
	} {
		for _, password := range passwords {
			if got := verdict(strictPolicy, password); !strings.Contains(got, want) {
				t.Errorf("%q gave %q, want %q", password, got, want)
			}
			if got := verdict(Policy{MinLength: 8}, password); got != "" {
				t.Errorf("%q gave %q without the strict rules", password, got)
			}
		}
	}
}

func TestStrictRulesAcceptGoodPasswords(t *testing.T) {
	for _, password := range []string{
		"SecurePass123!", "NewSecurePass123!", "NewSecurePass456!", "OldPass123!", "CurrentPass123!",
		"tulip-Harbour-47", "latchkey-Test-pass-1", "correct horse battery staple", "Ada walks the long way home",
		"猫が窓の外を見る", "Пароль-к-двери7", "falcon#8492717", "8302947165028",
	} {
		if got := verdict(strictPolicy, password); got != "" {
			t.Errorf("%q gave %q", password, got)
		}
	}
	random := rand.New(rand.NewPCG(1, 2)) //nolint:gosec // Seeded, so that a failure repeats.
	for range 100 {
		password := make([]rune, 12)
		for i := range password {
			password[i] = '!' + random.Int32N(94)
		}
		if got := verdict(strictPolicy, string(password)); got != "" {
			t.Errorf("%q gave %q", string(password), got)
		}
	}
}

func FuzzOwnNameIsRefused(f *testing.F) {
	for _, name := range []string{"ada@example.com", "1815", "王", "Ǆ-ß", "a" + strings.Repeat("1", 300)} {
		f.Add(name)
	}
	f.Fuzz(func(t *testing.T, name string) {
		_ = strictPolicy.Weakness(name)
		if skeleton(fold(name)) != "" && strictPolicy.Resemblance(name+"!", name) == nil {
			t.Errorf("%q is accepted from a user of that name", name+"!")
		}
	})
}

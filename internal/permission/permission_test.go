package permission

import "testing"

func TestGranted(t *testing.T) {
	for _, c := range []struct {
		grant, code string
		want        bool
	}{
		{"*", "user.read", true}, {"*", "*", true}, {"user.read", "user.read", true},
		{"user.*", "user.read.self", true}, {"patient:*", "patient:read", true}, {"user.*", "user.read.*", true},
		{"user.*", "user", false}, {"user.*", "users.read", false}, {"user.*", "*", false}, {"user:*", "user.delete", false},
		{"user.read", "user.read.self", false}, {"user.read", "user.*", false}, {"user.read", "User.Read", false}, {"*", "", false},
	} {
		if got := Granted([]string{"other", c.grant}, c.code); got != c.want {
			t.Errorf("%s covers %s: %v", c.grant, c.code, got)
		}
	}
}

func TestCheck(t *testing.T) {
	for code, good := range map[string]bool{
		"*": true, "read": true, "a.b:c-d_e": true, "a:*": true,
		"": false, "a*": false, "*.a": false, "a..b": false, "a.": false, "a b": false, "a\n": false,
	} {
		if (Check(code) == nil) != good {
			t.Errorf("%q gave %v", code, Check(code))
		}
	}
}

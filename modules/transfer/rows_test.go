package transfer

import (
	"strings"
	"testing"
	"time"

	"github.com/latchkey/latchkey/internal/portable"
	"github.com/latchkey/latchkey/modules/transfer/internal/rowfile"
)

func FuzzRows(f *testing.F) {
	for _, seed := range []string{
		`{"realm":"r","roles":{"realm":[{"name":"é","composites":{"realm":["é"]}}]},"groups":[{"subGroups":[1]}],"users":[{"username":"a b","realmRoles":["é"],"groups":["/"],"credentials":[{},1]}]}`,
		`[{"realm":"r","users":{"a":1}}]`, `[{"model":"auth.user","pk":1,"fields":{"groups":[[],1,null]}},{"model":"otp_totp.totpdevice","fields":{"user":1}}]`,
		`{"Users":[{"UserStatus":"X","Attributes":[{"Name":"a.b","Value":"[{}]"}]}]}`, `{"emails":[{"verified":null},2],"":{"":[[]]},"roles":{"a":true}}`,
		"email,user_metadata.,profile..x,roles\n'a@b,1,[,名\n", "#\n#email\n#1,\n",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		file, err := rowfile.Open(strings.NewReader(text), int64(len(text)), "")
		if err != nil {
			return
		}
		o, all := options{emailDomain: "x.invalid", verified: true}, doubts{}
		s, err := detect(file, o)
		if err != nil {
			return
		}
		_ = s.rows(func(row rowfile.Row) error {
			d := &draft{User: &portable.User{}, reading: s.columns.read(row), source: s, options: &o, dates: &rowfile.Dates{}, now: time.Unix(1e9, 0)}
			d.readFields()
			if read := dialects[s.format].read; read != nil {
				read(d, row)
			}
			d.settleAddress(true)
			if all.note(d); (d.NoEmail || d.unverified) && d.EmailVerifiedAt != nil {
				t.Errorf("line %d has come out verified", row.Line)
			}
			for _, name := range d.roleNames {
				if key := keyOf(name); key != "" && !roleKey().MatchString(key) {
					t.Errorf("the role %q gets the key %q", name, key)
				}
			}
			return nil
		})
		_ = all.settle(true)
	})
}

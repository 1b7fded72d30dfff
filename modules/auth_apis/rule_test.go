package auth_apis

import (
	"reflect"
	"testing"
)

func FuzzVisitorCannotChangeTheRule(f *testing.F) {
	for _, seed := range []string{"wiki", ",tenant_id=*/", "tenant_id=*", "../verify,permission=x/", "/"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, visited string) {
		want := verifyRequest{TenantID: "acme", Permissions: []string{"wiki:read"}}
		if got, err := ruleInPath(",tenant_id=acme,permission=wiki:read/" + visited); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%q makes the rule %v, %v", visited, got, err)
		}
		if got, _ := ruleInPath("/" + visited); !reflect.DeepEqual(got, verifyRequest{}) {
			t.Errorf("%q makes the rule %v where the proxy gave none", visited, got)
		}
	})
}

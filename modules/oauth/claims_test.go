package oauth

import (
	"encoding/json"
	"errors"
	"net/http"
	"strconv"
	"testing"
	"time"
)

func TestSpellingsOfTruth(t *testing.T) {
	t.Parallel()
	for want, spellings := range map[boolClaim][]string{
		{true, true}:  {`true`, `"true"`, `"True"`, `"TRUE"`, `1`, `"1"`, `[true]`, `["true"]`},
		{true, false}: {`false`, `"false"`, `"False"`, `0`, `"0"`, `""`, `2`, `{"value":true}`, `[]`, `[true,false]`},
		{}:            {`null`},
	} {
		for _, spelling := range spellings {
			var c tokenClaims
			if err := json.Unmarshal([]byte(`{"xms_edov":`+spelling+`}`), &c); err != nil || c.DomainVerified != want {
				t.Errorf("%s reads as %+v, want %+v: %v", spelling, c.DomainVerified, want, err)
			}
		}
	}
}

func FuzzClaims(f *testing.F) {
	for _, seed := range []string{`"a"`, `9007199254740993`, `1.5e9`, `["a"]`, `[[1]]`, `{"url":"a"}`, `null`, `"NaN"`, `"Inf"`, `1e999`, `-1`} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, value string) {
		if !json.Valid([]byte(value)) {
			return
		}
		document := `{"name":"Ada"`
		for _, name := range []string{"sub", "tid", "email", "email_verified", "hd", "picture", "auth_time"} {
			document += `,"` + name + `":` + value
		}
		var c tokenClaims
		if document += "}"; json.Valid([]byte(document)) && (json.Unmarshal([]byte(document), &c) != nil || c.Name != "Ada") {
			t.Fatalf("%s spoils the other claims", value)
		}
		if at := c.AuthTime.value; !at.IsZero() && (at.Before(time.Unix(1, 0)) || at.Year() > 9999) {
			t.Fatalf("%s gives the time %v, which cannot be stored", value, at)
		}
		if n, err := strconv.ParseInt(value, 10, 64); err == nil && n != 0 && string(c.Subject) != strconv.FormatInt(n, 10) {
			t.Fatalf("%s gives the subject %s", value, c.Subject)
		}
	})
}

type offline struct{}

func (offline) RoundTrip(*http.Request) (*http.Response, error) { return nil, errors.New("offline") }

func TestAppleNeedsNoDiscovery(t *testing.T) {
	t.Parallel()
	for _, s := range []providerSettings{{}, {Issuer: "https://account.apple.com"}, {Type: generic, Issuer: "https://appleid.apple.com/"}} {
		s.ClientID, s.ClientSecret = "client", "secret"
		p := newProvider("apple", s, &http.Client{Transport: offline{}})
		if err := p.check("apple"); err != nil {
			t.Fatal(err)
		}
		e, err := p.endpoints(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		const base = "https://appleid.apple.com/auth/"
		if e.AuthURL != base+"authorize" || e.TokenURL != base+"token" || e.JWKSURL != base+"keys" || p.authMethods(e)[0] != secretInBody {
			t.Errorf("%q has the endpoints %+v", s.Issuer, e)
		}
		if !p.issued(e, "https://appleid.apple.com", "") || !p.issued(e, "https://account.apple.com", "") || p.issued(e, "https://apple.com", "") {
			t.Errorf("%q takes the wrong issuers", s.Issuer)
		}
	}
}

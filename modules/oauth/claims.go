package oauth

import (
	"context"
	"encoding/json"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
)

// Providers disagree on the types of claims. The types here accept every form
// that has one clear meaning. They never fail, and ignore what they cannot read.

// scalar returns a JSON string's text or another value's literal. It unwraps a list of one item.
func scalar(data []byte) (value string, quoted bool) {
	var list []json.RawMessage
	if json.Unmarshal(data, &list) == nil && len(list) == 1 {
		data = list[0]
	}
	if string(data) != "null" && json.Unmarshal(data, &value) == nil {
		return value, true
	}
	return string(data), false
}

// textClaim is a string.
type textClaim string

func (c *textClaim) UnmarshalJSON(data []byte) error {
	if value, quoted := scalar(data); quoted {
		*c = textClaim(value)
	}
	return nil
}

var wholeNumber = regexp.MustCompile(`^-?\d+$`)

// idClaim is a string or a whole number. A number keeps its digits, since rounding could give two people the same id.
type idClaim string

func (c *idClaim) UnmarshalJSON(data []byte) error {
	var value string
	if wholeNumber.Match(data) {
		*c = idClaim(data)
	} else if json.Unmarshal(data, &value) == nil {
		*c = idClaim(value)
	}
	return nil
}

// boolClaim distinguishes a false claim from a missing one. A claim that cannot be read is false.
type boolClaim struct{ given, value bool }

func (c *boolClaim) UnmarshalJSON(data []byte) error {
	value, _ := scalar(data)
	*c = boolClaim{given: value != "null", value: strings.EqualFold(value, "true") || value == "1"}
	return nil
}

// timeClaim is a time since the Unix epoch. One that is given but cannot be read is zero.
type timeClaim struct {
	given bool
	value time.Time
}

func (c *timeClaim) UnmarshalJSON(data []byte) error {
	value, _ := scalar(data)
	*c = timeClaim{given: value != "null"}
	if seconds, err := strconv.ParseFloat(value, 64); err == nil && seconds >= 1 && seconds < 1e20 {
		// A timestamp in milliseconds, read as seconds, would lie in the future and count as now.
		for seconds >= 1e11 {
			seconds /= 1000
		}
		c.value = time.Unix(int64(seconds), 0).UTC()
	}
	return nil
}

// wordList is a list of strings, or one string. One that cannot be read is empty, but not nil.
type wordList []string

func (l *wordList) UnmarshalJSON(data []byte) error {
	var words []string
	if json.Unmarshal(data, &words) != nil {
		words = []string{}
		if word, quoted := scalar(data); quoted {
			words = append(words, word)
		}
	}
	*l = words
	return nil
}

// profileClaims are the claims that can be in both an ID token and a userinfo response.
type profileClaims struct {
	Subject       idClaim   `json:"sub"`
	Email         textClaim `json:"email"`
	EmailVerified boolClaim `json:"email_verified"`
	// HostedDomain is the domain of the Google Workspace organization that manages the account.
	HostedDomain textClaim `json:"hd"`
	Name         textClaim `json:"name"`
	FirstName    textClaim `json:"given_name"`
	LastName     textClaim `json:"family_name"`
	Picture      textClaim `json:"picture"`
}

type tokenClaims struct {
	profileClaims
	Party     string    `json:"azp"`
	Directory idClaim   `json:"tid"`
	AuthTime  timeClaim `json:"auth_time"`
	// Anyone who runs a Microsoft directory can put any email address into a token. Only this claim says that the directory owns the domain.
	DomainVerified boolClaim `json:"xms_edov"`
}

// tolerantKeys checks a signature, and then rewrites the claims that would make the library refuse a valid token.
type tolerantKeys struct{ oidc.KeySet }

func (k tolerantKeys) VerifySignature(ctx context.Context, token string) ([]byte, error) {
	payload, err := k.KeySet.VerifySignature(ctx, token)
	if err != nil {
		return nil, err
	}
	var claims map[string]json.RawMessage
	if err := json.Unmarshal(payload, &claims); err != nil {
		return nil, err
	}
	if subject := claims["sub"]; wholeNumber.Match(subject) {
		claims["sub"] = json.RawMessage(`"` + string(subject) + `"`)
	}
	// These point to claims that are kept elsewhere, and are never followed.
	delete(claims, "_claim_names")
	delete(claims, "_claim_sources")
	return json.Marshal(claims)
}

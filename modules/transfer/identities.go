package transfer

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/lazy"
	"github.com/latchkey/latchkey/internal/portable"
)

// auth0Social matches the id of a user whom Auth0 got from a provider.
var auth0Social = regexp.MustCompile(`^(google-oauth2|github|facebook|apple|windowslive|twitter|linkedin)\|([^|]+)$`)

func (d *draft) readIdentities() {
	said := d.best(fieldIdentities)
	if said.text != "" && (!gjson.Valid(said.text) || !gjson.Parse(said.text).IsArray()) {
		d.fault(said, errors.New(`must be a JSON list of objects with "provider" and "subject"`))
		return
	}
	for _, item := range gjson.Parse(said.text).Array() {
		provider := firstText(item, "provider", "providerId", "identityProvider", "providerName")
		if strings.HasPrefix(provider, "oauth_") || strings.HasSuffix(item.Get("object").Str, "_account") {
			d.clerkIdentity(item)
		} else { // In Supabase's identities, user_id is its own and provider_id or id is the provider's.
			d.addIdentity(provider, firstText(item, "subject", "rawId", "provider_user_id", "provider_id", "identity_data.sub", "userId", "user_id", "id"))
		}
	}
	if match := auth0Social.FindStringSubmatch(d.text(fieldID)); match != nil {
		d.offerIdentity(match[1], match[2])
	}
}

func firstText(object gjson.Result, paths ...string) (text string) {
	for _, path := range paths {
		text = cmp.Or(text, object.Get(path).String())
	}
	return text
}

// clerkIdentity never uses id, which is Clerk's own. Clerk also lists links that were started and never finished.
func (d *draft) clerkIdentity(account gjson.Result) {
	provider := strings.TrimPrefix(cmp.Or(account.Get("provider").Str, strings.TrimSuffix(account.Get("object").Str, "_account")), "oauth_")
	subject := firstText(account, "provider_user_id", gjson.Escape(provider+"_id"), "subject")
	if subject == "" || cmp.Or(account.Get("verification.status").Str, "verified") != "verified" {
		d.notes = append(d.notes, "a link to a provider was never finished, and is dropped")
		return
	}
	d.addIdentity(provider, subject)
}

var providerName = lazy.Regexp(`^[\w.-]{1,64}$`)

// offerIdentity adds an identity that the row only implies, so an invalid one is no reason to refuse the user.
func (d *draft) offerIdentity(provider, subject string) {
	switch _, err := ident.Name(subject); {
	case !d.mayLink:
	case err != nil || subject == "" || !providerName().MatchString(provider):
		d.notes = append(d.notes, fmt.Sprintf("the link to %.70q cannot come along, since no provider here can have that name or subject", provider))
	default:
		d.addIdentity(provider, subject)
	}
}

func (d *draft) addIdentity(provider, subject string) {
	provider = strings.ReplaceAll(strings.TrimSuffix(strings.TrimSuffix(strings.ToLower(provider), ".com"), "-oauth2"), ".", "_")
	if slices.Contains([]string{"auth0", "password", "email", "phone", "sms"}, provider) || slices.Contains(d.Providers, provider) {
		return
	}
	// These two formats store Microsoft's object id, and Latchkey stores the directory and
	// subject. A link that never matches would stop the user from making a working one.
	if provider == "microsoft" && (d.source.format == "firebase" || d.source.format == "django") {
		d.notes = append(d.notes, "the link to Microsoft cannot come along, so the user must link it again")
		return
	}
	d.Providers, d.Identities = append(d.Providers, provider), append(d.Identities, portable.Identity{Provider: provider, Subject: subject, CreatedAt: d.now})
}

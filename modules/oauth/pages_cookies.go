package oauth

import (
	"cmp"
	"crypto/subtle"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/web"
)

// providerPurpose is what a browser went to a provider for.
type providerPurpose string

const (
	toSignIn providerPurpose = "sign-in"
	toLink   providerPurpose = "link"
	// toSignUp is for a browser that has returned and is at the sign-up form. Its flow's Verifier holds the sign-up's ticket.
	toSignUp providerPurpose = "sign-up"
)

// providerFlow is what a browser keeps while it is at a provider. Each flow has a cookie of its own, so that tabs do not disturb each other.
type providerFlow struct {
	Purpose         providerPurpose
	State, Verifier string
	Tenant          string
	// Return is return_to, packed.
	Return string
	// SessionID is the session that began a flow for the signed-in user, and the only one that may finish it.
	SessionID string
	// Again is true if the user was asked to re-authenticate.
	Again bool

	cookie web.Cookie
	// size is the length of the cookie's value.
	size int
	// order is higher for a flow that began later.
	order int
}

const (
	// providerCookie begins the name of each flow's cookie. In the first release it was the whole name.
	providerCookie   = "provider"
	providerFlowLife = 15 * time.Minute
	// nginx refuses a Cookie header of over 8 KiB.
	maxFlows, maxFlowsSize = 8, 6000
)

func (f providerFlow) encode() string {
	return url.Values{
		"purpose": {string(f.Purpose)}, "state": {f.State}, "verifier": {f.Verifier}, "tenant": {f.Tenant}, "return": {f.Return},
		"link": {f.SessionID}, "order": {strconv.Itoa(f.order)}, "again": {strconv.FormatBool(f.Again)},
	}.Encode()
}

func decodeProviderFlow(cookie web.Cookie, text string) providerFlow {
	values, _ := url.ParseQuery(text) // A damaged one has no state.
	f := providerFlow{
		Purpose: providerPurpose(values.Get("purpose")), State: values.Get("state"), Verifier: values.Get("verifier"),
		Tenant: values.Get("tenant"), Return: values.Get("return"), SessionID: values.Get("link"),
		Again: values.Get("again") == "true", cookie: cookie, size: len(text),
	}
	f.order, _ = strconv.Atoi(values.Get("order"))
	// The first release wrote neither order nor purpose.
	if f.Purpose == "" && f.SessionID != "" {
		f.Purpose = toLink
	}
	f.Purpose = cmp.Or(f.Purpose, toSignIn)
	return f
}

// keptFlows returns the browser's flows, the latest first.
func keptFlows(v *web.Visit) (flows []providerFlow) {
	for _, c := range v.Request().Cookies() {
		if _, suffix, ok := strings.Cut(c.Name, "latchkey_"+providerCookie); ok && len(flows) < 4*maxFlows {
			// Reading it again by name ignores a cookie that a sibling host has planted without the prefix.
			name := web.Cookie(providerCookie + suffix)
			if f := decodeProviderFlow(name, v.Kept(name)); f.State != "" && ident.CheckTenantID(f.Tenant) == nil {
				flows = append(flows, f)
			}
		}
	}
	slices.SortStableFunc(flows, func(a, b providerFlow) int { return cmp.Compare(b.order, a.order) })
	return flows
}

// keepFlow adds a flow to the browser's, and drops the oldest of those that no longer fit.
func keepFlow(v *web.Visit, f providerFlow) {
	others := keptFlows(v)
	if len(others) > 0 {
		f.order = others[0].order + 1
	}
	value := f.encode()
	v.Keep(web.Cookie(providerCookie+"_"+f.State[:8]), value, providerFlowLife)
	size := len(value)
	for i, other := range others {
		if size += other.size; i+1 >= maxFlows || size > maxFlowsSize {
			v.Drop(other.cookie)
		}
	}
}

// findFlow returns the flow that a state belongs to, if this browser began it.
func findFlow(v *web.Visit, state string) (providerFlow, bool) {
	for _, f := range keptFlows(v) {
		if subtle.ConstantTimeCompare([]byte(f.State), []byte(state)) == 1 {
			return f, true
		}
	}
	return providerFlow{}, false
}

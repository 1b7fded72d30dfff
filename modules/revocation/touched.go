package revocation

import "github.com/latchkey/latchkey/internal/changefeed"

// kind says which aspect of a token a cache's entries describe.
type kind int

const (
	aSession kind = iota
	aUser
	aClient
	aToken
	// The kinds from here on have no ids.
	everything
	signingKeys
)

// kinds lists, by name, the caches on which a token's validity and permissions depend.
var kinds = map[string]kind{
	"auth.sessions":                aSession,
	"user":                         aUser,
	"oidc_provider.clients":        aClient,
	"oidc_provider.revoked_tokens": aToken,
	"tenant":                       everything,
	"policy":                       everything,
	"sso.lists":                    everything,
	"rbac.roles":                   everything,
	"auth.keys":                    signingKeys,
	"auth.provider_keys":           signingKeys,
}

// mostIDs keeps a response small. Beyond it, a service is told to discard everything.
const mostIDs = 2000

// touched is what has changed in one tenant. It lists ids even when all is set, because a service in its
// outage grace period refuses only the sessions that it has been told about.
type touched struct {
	all, keys bool
	ids       [everything][]string
}

func touchedBy(c changefeed.Change) (t touched, relevant bool) {
	k, relevant := kinds[c.Cache]
	if t.all, t.keys = k >= everything || c.Entry == "", k == signingKeys; !t.all {
		t.ids[k] = []string{c.Entry}
	}
	return t, relevant
}

func (t *touched) add(other touched) {
	fits := t.count()+other.count() <= mostIDs
	if t.keys, t.all = t.keys || other.keys, t.all || other.all || !fits; !fits {
		return
	}
	for k, ids := range other.ids {
		t.ids[k] = append(t.ids[k], ids...)
	}
}

func (t *touched) count() (n int) {
	for _, ids := range t.ids {
		n += len(ids)
	}
	return n
}

func (t *touched) empty() bool { return !t.all && t.count() == 0 }

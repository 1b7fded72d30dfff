package transfer

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/tidwall/gjson"
	"golang.org/x/text/unicode/norm"

	"github.com/latchkey/latchkey/internal/authority"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/lazy"
	"github.com/latchkey/latchkey/internal/portable"
	"github.com/latchkey/latchkey/modules/rbac"
	"github.com/latchkey/latchkey/modules/user"
)

const (
	maxKeyLength = 64
	// apartPrefix is added to a key that would otherwise name a role which administers Latchkey.
	apartPrefix = "imported_"
)

var roleKey = lazy.Regexp(`^[a-z0-9_-]{1,64}$`)

// These match PHP's serialized array, in which WordPress keeps roles, and a key in it whose value is true.
var (
	phpArray   = regexp.MustCompile(`^a:\d+:\{.*\}$`)
	phpTrueKey = regexp.MustCompile(`s:\d+:"([^"]*)";(?:[bi]:1|s:1:"1");`)
)

// namesIn reads a JSON list, PostgreSQL's {a,b}, PHP's array, or names separated by commas, semicolons or bars.
func namesIn(text string) (names []string) {
	if phpArray.MatchString(text) {
		for _, held := range phpTrueKey.FindAllStringSubmatch(text, -1) {
			names = append(names, held[1])
		}
		return names
	}
	list := gjson.Parse(text)
	if !isNested(text) || !gjson.Valid(text) {
		return strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(`,;|{}[]"'`+"\n", r) })
	}
	if list.IsObject() && !member(list, "key", "name", "authority").Exists() { // As in {"editor": true}.
		for name, held := range list.ForEach {
			if held.Bool() {
				names = append(names, name.Str)
			}
		}
		return names
	}
	for _, item := range list.Array() {
		if member(item, "active", "isactive", "enabled").Type == gjson.False || member(item, "disabled", "revoked").Bool() || member(item, "revokedat", "deletedat").Str != "" {
			continue
		}
		names = append(names, cmp.Or(item.Get("key").Str, item.Get("name").Str, item.Get("authority").Str, item.Get("value").Str, item.Get("0").Str, item.String()))
	}
	return names
}

// quotedKey finds an object in another language than JSON, such as Python's {'admin': False}.
var quotedKey = regexp.MustCompile(`^[\[{].*['"]\s*(:|=>)`)

func (d *draft) readRoles() {
	said := d.best(fieldRoles)
	if quotedKey.MatchString(said.text) && !gjson.Valid(said.text) {
		d.fault(said, errors.New("holds an object that is not JSON; write names between commas, or a JSON list"))
		return
	}
	d.roleNames = namesIn(said.text)
}

// plainName is what the spellings of one role have in common, in a table. Spring writes ROLE_ADMIN.
func plainName(name string) string {
	return strings.ToLower(strings.Join(strings.Fields(strings.TrimPrefix(name, "ROLE_")), "_"))
}

var latin = strings.NewReplacer("ß", "ss", "æ", "ae", "œ", "oe", "ø", "o", "ł", "l", "đ", "d", "ð", "d", "þ", "th", "ı", "i")

// keyOf turns a role's name into a key, without accents. If letters are lost, part of the name's hash keeps the key unique.
func keyOf(name string) string {
	lost := false
	key := strings.Map(func(r rune) rune {
		switch {
		case r >= 'a' && r <= 'z', r >= '0' && r <= '9', r == '-':
			return r
		case unicode.Is(unicode.Mn, r):
			return -1
		case r > unicode.MaxASCII && !unicode.IsPunct(r):
			lost = true
		}
		return '_'
	}, latin.Replace(plainName(norm.NFKD.String(name))))
	if !lost && len(key) <= maxKeyLength {
		return key
	}
	return fmt.Sprintf("%.50s_%.4x", cmp.Or(strings.Trim(key, "_"), "role"), sha256.Sum256([]byte(plainName(name))))
}

// naming gives the roles of a file their keys.
type naming struct {
	// chosen holds the mappings from --role.
	chosen map[string]string
	// written holds the name that each key was made from.
	written map[string]string
	// apart maps the names that were kept separate from a role which administers Latchkey to that role's key.
	apart map[string]string
	used  map[string]bool
	// stored holds each tenant's roles as they were at the start.
	stored map[string]map[string]rbac.Role
}

func newNaming(choices []string) (naming, error) {
	n := naming{chosen: map[string]string{}, written: map[string]string{}, apart: map[string]string{}, used: map[string]bool{}, stored: map[string]map[string]rbac.Role{}}
	for _, choice := range choices {
		at := strings.LastIndex(choice, "=")
		if key := choice[at+1:]; at < 1 || key != "" && !roleKey().MatchString(key) {
			return n, fmt.Errorf("--role takes NAME=KEY, where KEY is at most 64 of a to z, digits, _ and -, not %q", choice)
		}
		n.chosen[ident.Clean(choice[:at])] = choice[at+1:]
	}
	return n, nil
}

// assignRoles turns a draft's names into keys.
func (r *run) assignRoles(ctx context.Context, d *draft) error {
	for _, name := range d.roleNames {
		name = ident.Clean(name)
		key, chosen := r.naming.chosen[name]
		if chosen {
			r.naming.used[name] = true
		} else if key = keyOf(name); key != "" {
			var err error
			if key, err = r.ownKey(ctx, d, name, key); err != nil {
				return err
			}
		}
		if !chosen && slices.Contains(shuttingValues, key) && d.Status == string(user.Active) {
			d.shut(user.Suspended)
			d.notes = append(d.notes, fmt.Sprintf("the role %s suspends the user, unless --role %s makes it a role like any other", key, quoted(name+"="+key)))
		}
		if key != "" && !slices.ContainsFunc(d.Roles, holds(key)) {
			d.Roles = append(d.Roles, portable.Assignment{Role: key, AssignedAt: d.now})
		}
	}
	return nil
}

var separators = strings.NewReplacer(".", "_", ":", "_", "/", "_")

// ownKey returns a key that no other name in the file has. It returns the key of a role that administers Latchkey only if the name
// spells that key exactly. A lookalike never gets it, and nor does a Django group, since Django's superusers get no such power either.
func (r *run) ownKey(ctx context.Context, d *draft, name, key string) (string, error) {
	n, tenantID := &r.naming, cmp.Or(r.tenant, d.TenantID)
	stored, known := n.stored[tenantID]
	if !known && ident.CheckTenantID(tenantID) == nil {
		var err error
		if stored, err = r.rolesOf(ctx, tenantID); err != nil {
			return "", err
		}
		if len(stored) > 0 {
			n.stored[tenantID] = stored
		}
	}
	spelt := separators.Replace(plainName(name)) == key && r.source.format != "django"
	for !spelt && authority.Administers(stored[key].Permissions) {
		n.apart[name] = cmp.Or(n.apart[name], key)
		key = keyOf(apartPrefix + key)
	}
	switch first := n.written[key]; {
	case first == "":
		if len(n.written) < 2*maxColumns { // A tenant cannot have so many.
			n.written[key] = name
		}
	// Keycloak and Django treat Editor and editor as different roles.
	case plainName(first) != plainName(name), first != name && (r.source.format == "keycloak" || r.source.format == "django"):
		return "", fmt.Errorf("the roles %.100q and %.100q, in line %d, would both become %s; give one another key, as with --role %s", first, name, d.line, key, quoted(name+"="+key+"_2"))
	}
	return key, nil
}

// nameOf returns a new role's name, as the file has it.
func (n *naming) nameOf(key string) *string {
	name, err := ident.Name(n.written[key])
	if err != nil {
		return nil
	}
	return &name
}

// powerful returns the roles besides admin that the file's names have led to, and that have power over Latchkey.
func (n *naming) powerful() (keys []string) {
	for _, roles := range n.stored {
		for key, role := range roles {
			if key != rbac.AdminRole && n.written[key] != "" && authority.Administers(role.Permissions) {
				keys = append(keys, key)
			}
		}
	}
	slices.Sort(keys)
	return slices.Compact(keys)
}

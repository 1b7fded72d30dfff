package transfer

import (
	"cmp"
	"fmt"
	"hash/maphash"
	"slices"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/portable"
)

// twins finds rows in one file that share a value which must be unique. The first pass keeps an
// eight-byte hash of each such value, and the second compares only those whose hashes collided.
type twins struct {
	hashes    []uint64
	suspects  map[uint64]bool
	firstLine map[unique]int
}

type unique struct{ tenant, what, value string }

var twinSeed = maphash.MakeSeed()

func uniquesOf(u *portable.User) (all []unique) {
	add := func(what, value string) {
		if value != "" {
			all = append(all, unique{u.TenantID, what, value})
		}
	}
	add("email", ident.Key(u.Email))
	add("id", u.ID)
	add("username", ident.Key(u.Username))
	for _, who := range u.Identities {
		add("the identity at "+who.Provider, who.Subject)
	}
	for _, key := range u.Passkeys {
		add("a passkey", string(key.CredentialID))
	}
	for _, key := range u.AccessKeys {
		add("an access key", key.ID)
	}
	return all
}

func (t *twins) note(u *portable.User) {
	for _, value := range uniquesOf(u) {
		t.hashes = append(t.hashes, maphash.Comparable(twinSeed, value))
	}
}

func (t *twins) settle() {
	t.suspects, t.firstLine = map[uint64]bool{}, map[unique]int{}
	slices.Sort(t.hashes)
	for i := 1; i < len(t.hashes); i++ {
		if t.hashes[i] == t.hashes[i-1] {
			t.suspects[t.hashes[i]] = true
		}
	}
	t.hashes = nil
}

// claim refuses a user who shares something with one that it has accepted before.
func (t *twins) claim(u *portable.User, line int) error {
	if len(t.suspects) == 0 {
		return nil
	}
	shared := slices.DeleteFunc(uniquesOf(u), func(value unique) bool { return !t.suspects[maphash.Comparable(twinSeed, value)] })
	for i, value := range shared {
		if first, taken := t.firstLine[value]; taken || slices.Contains(shared[:i], value) {
			return fmt.Errorf("%s is the same as in line %d", value.what, cmp.Or(first, line))
		}
	}
	for _, value := range shared {
		t.firstLine[value] = line
	}
	return nil
}

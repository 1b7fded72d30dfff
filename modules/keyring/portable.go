package keyring

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/latchkey/latchkey/internal/portable"
	"github.com/latchkey/latchkey/modules/database"
)

// An imported key is stored under this prefix and its purpose. It only checks
// hashes: nothing is ever made or encrypted with a key that came in a file.
const importedPrefix = "imported:"

// hashKeys implements portable.Keys.
type hashKeys struct{ m *Keyring }

type hashKey struct {
	*Key
	m       *Keyring
	purpose string
}

func (h hashKeys) Declare(purpose string) portable.HashKey {
	h.m.portable = append(h.m.portable, purpose)
	return hashKey{h.m.Key(purpose), h.m, purpose}
}

func (k hashKey) Hashes(ctx context.Context, parts ...string) (hashes [][]byte, err error) {
	versions, err := k.m.versionsOf(ctx, k.purpose)
	for _, v := range versions {
		hashes = append(hashes, v.hash(parts))
	}
	return hashes, err
}

func (m *Keyring) versionsOf(ctx context.Context, purpose string) ([]version, error) {
	imported, err := m.imported.Get(ctx, database.Global, purpose)
	return slices.Concat(m.keys[purpose].versions, imported), err
}

func (m *Keyring) loadImported(tx *database.Tx, purpose string) ([]version, error) {
	rows, err := keysOf(tx, importedPrefix+purpose)
	versions := make([]version, len(rows))
	for i := 0; i < len(rows) && err == nil; i++ {
		versions[i].id = rows[i].ID
		versions[i].hashKey, err = unwrap(m.secret, rows[i])
	}
	return versions, err
}

func (h hashKeys) Export(ctx context.Context) ([]portable.Key, error) {
	keys := []portable.Key{}
	for _, purpose := range slices.Sorted(slices.Values(h.m.portable)) {
		versions, err := h.m.versionsOf(ctx, purpose)
		if err != nil {
			return nil, err
		}
		for _, v := range versions {
			keys = append(keys, portable.Key{Purpose: purpose, ID: v.id, Key: v.hashKey})
		}
	}
	return keys, nil
}

func (h hashKeys) Import(ctx context.Context, keys []portable.Key) error {
	m := h.m
	return m.Params().Database.Write(ctx, database.Global, func(tx *database.Tx) error {
		stored, err := lockKeys(tx)
		if err != nil {
			return err
		}
		for _, key := range keys {
			if len(key.ID) != idLength || len(key.Key) != keyLength {
				return errors.New("a key of the export is damaged")
			}
			if !slices.Contains(m.portable, key.Purpose) || slices.ContainsFunc(stored, func(row keyRow) bool { return bytes.Equal(row.ID, key.ID) }) {
				continue
			}
			row := keyRow{ID: key.ID, Purpose: importedPrefix + key.Purpose, CreatedAt: m.Now()}
			if row.Wrapped, err = wrap(m.secret, row, key.Key); err != nil {
				return err
			}
			if err := cmp.Or(insertKey(tx, row), m.imported.Invalidate(tx, key.Purpose)); err != nil {
				return err
			}
			stored = append(stored, row)
		}
		return nil
	})
}

package keyring

import (
	"context"
	"embed"
	"fmt"
	"maps"
	"slices"

	"go.uber.org/fx"
	"go.uber.org/zap"

	"github.com/latchkey/latchkey/internal/portable"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/events"
	"github.com/latchkey/latchkey/modules/kit"
)

// ModuleName names the module.
const ModuleName = "Keyring"

//go:embed migrations
var migrations embed.FS

// Params lists the module's dependencies.
type Params struct {
	kit.Params
	Database *database.Database
	Events   *events.Bus
}

// Keyring hands out keys by purpose.
type Keyring struct {
	kit.Module[*Params]
	keys     map[string]*Key
	secret   string
	imported *events.Cache[[]version]
	portable []string // purposes
}

// Module provides *Keyring.
func Module(scope string) fx.Option {
	return kit.Define(scope, func() *Keyring { return &Keyring{keys: map[string]*Key{}} },
		fx.Provide(func(m *Keyring) portable.Keys { return hashKeys{m} }))
}

// Setup declares the table of keys.
func (m *Keyring) Setup() error {
	p := m.Params()
	if p.Database.Dialect() != database.SQLite && p.Config.App().Secret == "" {
		return fmt.Errorf("%s is required with PostgreSQL, which %s names, and must be the same on every replica; make one with: openssl rand -base64 32",
			p.Config.AppKey("secret"), p.Database.GetConfigPath("url"))
	}
	m.imported = events.NewCache(p.Events, "keyring.imported", 64, m.loadImported)
	return p.Database.AddMigrations("keyring", migrations)
}

// Key declares the key for a purpose. Call it from a module's Setup, and use the key from that module's OnStart onwards. The purpose must never change.
func (m *Keyring) Key(purpose string) *Key {
	if m.keys[purpose] == nil {
		m.keys[purpose] = &Key{}
	}
	return m.keys[purpose]
}

// OnStart unwraps the stored keys and makes those that are missing.
func (m *Keyring) OnStart(ctx context.Context) error {
	return m.Params().Database.Write(ctx, database.Global, func(tx *database.Tx) error {
		stored, err := lockKeys(tx)
		if err != nil {
			return err
		}
		secret, err := m.findSecret(len(stored) == 0)
		if err != nil {
			return err
		}
		m.secret = secret.text
		// Every key is tried, needed or not, so that none is ever added under a wrong secret.
		for _, row := range stored {
			if row, err = m.rewrap(tx, secret, row); err != nil {
				return err
			}
			if err := m.adopt(secret, row); err != nil {
				return err
			}
		}
		return m.makeMissing(tx, secret)
	})
}

// rewrap re-encrypts a key that was wrapped by app.previous_secret with the current secret.
func (m *Keyring) rewrap(tx *database.Tx, secret appSecret, row keyRow) (keyRow, error) {
	previous := m.Params().Config.App().PreviousSecret
	raw, misfit := unwrap(previous, row)
	if fits := misfit == nil; previous == "" || previous == secret.text || !fits {
		return row, nil
	}
	var err error
	if row.Wrapped, err = wrap(secret.text, row, raw); err != nil {
		return row, err
	}
	m.Logger().Info("Moved a key to the new secret", zap.String("purpose", row.Purpose))
	return row, updateKey(tx, row)
}

func (m *Keyring) adopt(secret appSecret, row keyRow) error {
	raw, err := unwrap(secret.text, row)
	if err != nil {
		return fmt.Errorf("%s does not fit this database; use the secret that the database was set up with", secret.origin)
	}
	if key := m.keys[row.Purpose]; key != nil {
		return key.add(row.ID, raw)
	}
	return nil
}

func (m *Keyring) makeMissing(tx *database.Tx, secret appSecret) error {
	for _, purpose := range slices.Sorted(maps.Keys(m.keys)) {
		if len(m.keys[purpose].versions) > 0 {
			continue
		}
		row := keyRow{ID: random(idLength), Purpose: purpose, CreatedAt: m.Now()}
		var err error
		if row.Wrapped, err = wrap(secret.text, row, random(keyLength)); err != nil {
			return err
		}
		if err := insertKey(tx, row); err != nil {
			return err
		}
		if err := m.adopt(secret, row); err != nil {
			return err
		}
	}
	return nil
}

package keyring

import (
	"encoding/base64"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"go.uber.org/zap"

	"github.com/latchkey/latchkey/internal/fileio"
)

type appSecret struct {
	text   string
	origin string // for messages
}

// findSecret returns the configured secret, or else the one in the data folder. It generates that one
// only for a new database, where no key can depend on a lost secret.
func (m *Keyring) findSecret(newDatabase bool) (appSecret, error) {
	settings := m.Params().Config
	key := settings.AppKey("secret")
	if text := settings.App().Secret; text != "" {
		return appSecret{text: text, origin: key}, nil
	}
	path := filepath.Join(settings.App().DataDir, "secret")
	secret := appSecret{origin: key + " from " + path}
	data, err := os.ReadFile(path) //nolint:gosec // The operator names the folder.
	switch {
	case errors.Is(err, fs.ErrNotExist) && newDatabase:
		secret.text = base64.RawURLEncoding.EncodeToString(random(keyLength))
		if err = writeDurably(path, secret.text+"\n"); err == nil {
			m.Logger().Info("Created the application secret; keep a copy of it, apart from the database's backups", zap.String("file", path))
		}
	case errors.Is(err, fs.ErrNotExist):
		return secret, fmt.Errorf("%s is not set and %s is missing, but the database was set up with a secret; restore that file or set the secret", key, path)
	case err == nil:
		if secret.text, err = fileio.DecodeSecret(data); err == nil && len(secret.text) < keyLength {
			err = errors.New("the file holds fewer than 32 characters")
		}
	}
	if err != nil {
		return secret, fmt.Errorf("%s: %w", secret.origin, err)
	}
	return secret, nil
}

// writeDurably has the whole file on disk before any key that it wraps commits.
func writeDurably(path, text string) error {
	folder := filepath.Dir(path)
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return err
	}
	file, err := os.CreateTemp(folder, "secret-*")
	if err != nil {
		return err
	}
	defer os.Remove(file.Name())
	_, err = file.WriteString(text)
	if err = errors.Join(err, file.Sync(), file.Close()); err != nil {
		return err
	}
	// Unlike a rename, a link cannot replace a secret that another process made.
	if err := os.Link(file.Name(), path); errors.Is(err, fs.ErrExist) {
		return err
	} else if err != nil { // Some file systems have no links.
		if err := os.Rename(file.Name(), path); err != nil {
			return err
		}
	}
	if dir, err := os.Open(folder); err == nil { //nolint:gosec // The operator names the folder.
		_ = dir.Sync() // Windows cannot sync a folder.
		_ = dir.Close()
	}
	return nil
}

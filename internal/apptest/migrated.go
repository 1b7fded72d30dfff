package apptest

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
)

// Empty leaves the migrations to the Env's first server, for a test of first start
// or of migration. Otherwise [Env.Start] and [Env.StartWith] put a migrated database
// in place of one that is still empty. TryStart, Command and a binary never do.
func (e *Env) Empty() *Env {
	e.prepare.Do(func() {})
	return e
}

// migrateQuickly acts only on the database that the Env was made with.
func (e *Env) migrateQuickly(settings map[string]string) {
	e.T.Helper()
	e.prepare.Do(func() {
		switch url := settings["database.url"]; {
		case url == "" && settings["app.data_dir"] == e.dataDir:
			e.copyMigratedFile()
		case e.spare != nil && url == e.spare.url:
			Must(e.T, e.spare.borrow(e.T.Context(), func() error { return e.migrate("database.url="+url, "app.secret="+Secret) }))
		}
	})
}

// migrate takes none of the test's settings, since other tests get the result.
func (e *Env) migrate(settings ...string) error {
	plain := SQLite(e.T)
	plain.Settings = plain.With(settings...)
	_, err := plain.Command("migrate")
	return err
}

// migratedFile is the content of a SQLite database that has been migrated and never served.
var migratedFile struct {
	sync.Mutex
	content []byte
}

func (e *Env) copyMigratedFile() {
	e.T.Helper()
	path := filepath.Join(e.dataDir, "latchkey.db")
	if _, err := os.Stat(path); !errors.Is(err, fs.ErrNotExist) {
		return
	}
	migratedFile.Lock()
	defer migratedFile.Unlock()
	if migratedFile.content != nil {
		Must(e.T, os.WriteFile(path, migratedFile.content, 0o600))
		return
	}
	Must(e.T, e.migrate("app.data_dir="+e.dataDir))
	content, err := os.ReadFile(path)
	Must(e.T, err)
	migratedFile.content = content
}

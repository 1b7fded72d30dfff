package sqlite

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"

	codes "modernc.org/sqlite/lib"

	"github.com/latchkey/latchkey/internal/sqldriver"
)

var _ sqldriver.Embedded = driver{}

// CheckAccess covers the files that SQLite keeps beside the database, and the folder in which it makes them.
func (d driver) CheckAccess(target sqldriver.Target) error {
	path, err := filepath.Abs(d.pathOf(target))
	if err != nil {
		return err
	}
	folder := filepath.Dir(path)
	for errors.Is(mayWrite(folder), fs.ErrNotExist) && folder != filepath.Dir(folder) {
		folder = filepath.Dir(folder)
	}
	for _, name := range []string{folder, path, path + "-wal", path + "-shm", path + ".lock"} {
		if err := mayWrite(name); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return fmt.Errorf("this user cannot write to %s: %w", name, err)
		}
	}
	return nil
}

func (driver) FindDamage(ctx context.Context, pool *sql.DB) (fault string, err error) {
	err = pool.QueryRowContext(ctx, "PRAGMA quick_check(1)").Scan(&fault)
	if code(err) == codes.SQLITE_CORRUPT {
		return err.Error(), nil
	} else if fault == "ok" {
		return "", nil
	}
	return fault, err
}

package database

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/latchkey/latchkey/modules/kit"
)

// The command starts no module, so a backup before an upgrade migrates nothing.
func backupCommand(app kit.Launcher) *cobra.Command {
	return &cobra.Command{
		Use:   "backup FILE",
		Short: "Write a consistent copy of the SQLite database, while the server runs",
		Args:  cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			var m *Database
			if err := app.Build(&m); err != nil {
				return err
			}
			if err := m.backup(cmd.Context(), args[0]); err != nil {
				return err
			}
			cmd.Printf("Copied %s to %s. It opens only with %s, which is not in it; keep a copy of that too.\n",
				m, args[0], m.Params().Config.AppKey("secret"))
			return nil
		},
	}
}

func (m *Database) backup(ctx context.Context, path string) error {
	if m.Dialect() != SQLite {
		return errors.New("backup is for SQLite; for PostgreSQL run pg_dump as a superuser or a role with BYPASSRLS")
	}
	if err := m.checkExists(); err != nil {
		return err
	}
	if _, err := os.Lstat(path); err == nil {
		return fmt.Errorf("%s exists; name a new file", path)
	}
	// The copy gets its name only once it is whole, so that half of one never passes for a backup.
	partial, err := os.CreateTemp(filepath.Dir(path), filepath.Base(path)+".partial-*")
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	defer os.Remove(partial.Name())
	pool, err := m.openDirect()
	if err == nil {
		_, err = pool.ExecContext(ctx, "VACUUM INTO ?", partial.Name())
		err = errors.Join(err, pool.Close())
	}
	if err = errors.Join(err, partial.Sync(), partial.Close()); err != nil {
		return fmt.Errorf("cannot copy %s: %w", m, err)
	}
	return os.Rename(partial.Name(), path)
}

package database

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/latchkey/latchkey/internal/fileio"
	"github.com/latchkey/latchkey/modules/kit"
)

// The command starts no module, so a backup before an upgrade migrates nothing.
func backupCommand(app kit.Launcher) *cobra.Command {
	return &cobra.Command{
		Use:   "backup FILE",
		Short: "Back up the SQLite database to a file, even while the server is running",
		Args:  cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			var m *Database
			if err := app.Build(&m); err != nil {
				return err
			}
			if err := m.backup(cmd.Context(), args[0]); err != nil {
				return err
			}
			cmd.Printf("Copied %s to %s. The backup cannot be used without %s, which it does not contain; keep a copy of that too.\n",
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
	return fileio.CreateWhole(path, func(file *os.File) error {
		pool, err := m.openDirect()
		if err == nil {
			_, err = pool.ExecContext(ctx, "VACUUM INTO ?", file.Name())
			err = errors.Join(err, pool.Close())
		}
		if err != nil {
			return fmt.Errorf("cannot copy %s: %w", m, err)
		}
		return nil
	})
}

package auth

import (
	"context"
	"fmt"
	"io"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

func keysCommand(app kit.Launcher) *cobra.Command {
	var m *AuthManager
	var withdraw bool
	list := &cobra.Command{Use: "list", Short: "List the signing keys", Args: cobra.NoArgs}
	list.RunE = func(cmd *cobra.Command, _ []string) error {
		return database.RunOnExisting(cmd.Context(), app, func(ctx context.Context) error { return m.printKeys(ctx, cmd.OutOrStdout()) }, &m)
	}
	rotate := &cobra.Command{Use: "rotate", Short: "Add a new signing key, without a restart and without invalidating any token", Args: cobra.NoArgs}
	rotate.Flags().BoolVar(&withdraw, "withdraw", false, "refuse all tokens signed by earlier keys and use the new key at once; for when a key has leaked")
	rotate.RunE = func(cmd *cobra.Command, _ []string) error {
		return database.RunOnExisting(cmd.Context(), app, func(ctx context.Context) error {
			if _, err := m.RotateKey(ctx, withdraw); err != nil {
				return err
			}
			return m.printKeys(ctx, cmd.OutOrStdout())
		}, &m)
	}
	group := &cobra.Command{Use: "keys", Short: "List and rotate the keys that sign access tokens"}
	group.AddCommand(list, rotate)
	return group
}

func (m *AuthManager) printKeys(ctx context.Context, out io.Writer) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	for _, set := range m.keySets() {
		keys, err := set.keys(ctx)
		if err != nil {
			return err
		}
		if set == m.own {
			_, _ = fmt.Fprintln(table, "KEY\tALGORITHM\tCREATED\tSTATE") // Flush reports any error.
		} else if len(keys) > 0 {
			_, _ = fmt.Fprintln(table, "\nOPENID CONNECT KEY\tALGORITHM\tCREATED\tSTATE")
		}
		m.listKeys(table, keys)
	}
	return table.Flush()
}

func (m *AuthManager) listKeys(table io.Writer, keys []signingKey) {
	now := m.Now()
	for _, key := range keys {
		state := "expired"
		switch {
		case key.id == m.signerAmong(keys).id:
			state = "signing"
		case now.Before(key.signsFrom):
			state = "published; signs from " + key.signsFrom.Format(time.RFC3339)
		case key.publishedAt(now):
			state = "retired; published until " + key.publishedUntil.Format(time.RFC3339)
		}
		_, _ = fmt.Fprintf(table, "%s\t%s\t%s\t%s\n", key.id, key.algorithm.method.Alg(), key.createdAt.Format(time.RFC3339), state)
	}
}

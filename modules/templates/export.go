package templates

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/latchkey/latchkey/internal/fileio"
	"github.com/latchkey/latchkey/modules/kit"
)

func command(app kit.Launcher) *cobra.Command {
	group := &cobra.Command{Use: "templates", Short: "Export the built-in templates and messages, to customize them"}
	group.AddCommand(&cobra.Command{
		Use:   "export DIR",
		Short: "Write the page templates, the email templates and each language's messages to a folder",
		Args:  cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			var m *templates
			if err := app.Build(&m); err != nil {
				return err
			}
			return m.export(cmd, args[0])
		},
	})
	return group
}

func (m *templates) export(cmd *cobra.Command, dir string) error {
	if strings.TrimSpace(dir) == "" {
		return errors.New("name a folder to write to, such as ./look")
	}
	p := m.Params()
	all := append(slices.Clone(p.Originals), fileio.Originals{Folder: "messages", Setting: p.Config.AppKey("messages_dir"), Texts: p.Catalogue.Originals})
	slices.SortFunc(all, func(a, b fileio.Originals) int { return strings.Compare(a.Folder, b.Folder) })
	files := map[string]string{}
	for _, o := range all {
		texts, err := o.Texts()
		if err != nil {
			return err
		}
		for name, text := range texts {
			files[filepath.Join(dir, o.Folder, name)] = text
		}
	}
	if err := writeAll(files); err != nil {
		return err
	}
	cmd.Printf("Wrote %d files to %s. To use them, set:\n", len(files), dir)
	for _, o := range all {
		cmd.Printf("  %s: %s\n", o.Setting, filepath.Join(dir, o.Folder))
	}
	cmd.Println("Delete the files and messages that you do not change, so that upgrades still reach them.")
	return nil
}

// writeAll writes nothing if that would lose somebody's changes to a file.
func writeAll(files map[string]string) error {
	var missing []string
	for _, path := range slices.Sorted(maps.Keys(files)) {
		switch there, err := os.ReadFile(path); { //nolint:gosec // The operator names the folder.
		case errors.Is(err, fs.ErrNotExist):
			missing = append(missing, path)
		case err != nil:
			return fmt.Errorf("cannot write there: %w", err)
		case string(there) != files[path]:
			return fmt.Errorf("%s exists and differs from the built-in file, so nothing was written; name a new folder", path)
		}
	}
	for _, path := range missing {
		// They hold no secret, and the server may run as another user.
		if err := cmp.Or(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, []byte(files[path]), 0o644)); err != nil { //nolint:gosec // See above.
			return fmt.Errorf("cannot write there: %w", err)
		}
	}
	return nil
}

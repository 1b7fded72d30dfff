package transfer

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/latchkey/latchkey/internal/fileio"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/program"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/transfer/internal/rowfile"
)

func userCommand(app kit.Launcher) *cobra.Command {
	group := &cobra.Command{Use: "user"}
	group.AddCommand(importCommand(app), exportCommand(app))
	return group
}

type options struct {
	format, tenant, encoding, dateOrder, idPrefix           string
	path, realm, emailDomain                                string
	maps, roles, statusChoices                              []string
	dryRun, verified, unverified, dropUnusable, skipClients bool

	signerKey, saltSeparator string
	rounds, memCost          int

	// statuses is what check makes of statusChoices.
	statuses map[string]standing
	// requiresFactors is true in a binary that can require a second factor.
	requiresFactors bool
}

func importCommand(app kit.Launcher) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "import FILE",
		Short: "Import users and their password hashes from another system or a Latchkey export",
		Long: "Import users from Keycloak, Auth0, Firebase, Supabase, Clerk, Okta, Cognito, Django, WordPress, any CSV or JSON table,\n" +
			"or a Latchkey export. A Keycloak realm's clients are imported too.\n" +
			"The import overwrites nothing, sends no email, and is safe to run again. Use - as FILE to read standard input.",
		Args: cobra.ExactArgs(1),
	}
	var o options
	flags := cmd.Flags()
	flags.StringVar(&o.format, "format", "", "the file's format: "+strings.Join(formatNames, ", ")+" (default: detect it)")
	flags.StringVar(&o.tenant, "tenant", "", "the tenant to import users into, or the one to take from a Latchkey export (default: the tenant in the file, or else default)")
	flags.BoolVar(&o.dryRun, "dry-run", false, "report what the import would do, without storing anything")
	flags.StringArrayVar(&o.maps, "map", nil, "read a column, or a path such as profile.email, as a user field with COLUMN=FIELD, or skip it with COLUMN=ignore; may be repeated")
	flags.StringArrayVar(&o.roles, "role", nil, "map a role name in the file to a role key with NAME=KEY, or skip that role with NAME=; may be repeated")
	flags.StringArrayVar(&o.statusChoices, "status", nil, "map a value of the status column to active, inactive, suspended or unverified with VALUE=STATUS; may be repeated")
	flags.StringVar(&o.emailDomain, "email-domain", "", "give users with no email address a placeholder at this domain under .invalid; they sign in by username and get no email")
	flags.StringVar(&o.realm, "realm", "", "the Keycloak realm to import, if the file has several")
	flags.BoolVar(&o.skipClients, "skip-clients", false, "do not import a Keycloak realm's clients")
	flags.BoolVar(&o.verified, "verified", false, "treat email addresses as verified if the file does not say whether they are")
	flags.BoolVar(&o.unverified, "unverified", false, "treat email addresses as unverified if the file does not say whether they are verified")
	flags.BoolVar(&o.dropUnusable, "drop-unusable", false, "if a user's password hash or second factor cannot be imported, import the user without it instead of refusing the row")
	flags.StringVar(&o.idPrefix, "id-prefix", "", "a prefix to add to each user id that lacks it, such as 'auth0|'")
	flags.StringVar(&o.encoding, "encoding", "", "the file's encoding or code page, such as windows-1251")
	flags.StringVar(&o.dateOrder, "date-order", "", "the order of day and month in dates such as 01/02/2024: dmy or mdy")
	flags.StringVar(&o.signerKey, "signer-key", "", "base64_signer_key from the Firebase project's password hash parameters")
	flags.StringVar(&o.saltSeparator, "salt-separator", "", "base64_salt_separator from the Firebase project's password hash parameters")
	flags.IntVar(&o.rounds, "rounds", 0, "rounds from the Firebase project's password hash parameters")
	flags.IntVar(&o.memCost, "mem-cost", 0, "mem_cost from the Firebase project's password hash parameters")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		o.path = args[0]
		if err := o.check(); err != nil {
			return err
		}
		file, closeFile, err := openFile(args[0], cmd.InOrStdin(), o.encoding)
		if err != nil {
			return fmt.Errorf("cannot read %s: %w", args[0], err)
		}
		defer closeFile()
		var m *transfer
		return app.Run(cmd.Context(), func(ctx context.Context) error {
			return m.importFile(ctx, file, o, newReport(cmd.OutOrStdout(), cmd.ErrOrStderr(), args[0]))
		}, &m)
	}
	return cmd
}

func (o *options) check() (err error) {
	o.statuses, err = statusesOf(o.statusChoices)
	switch o.format = strings.ToLower(o.format); {
	case err != nil:
	case o.verified && o.unverified:
		return errors.New("give --verified or --unverified, not both")
	case o.format != "" && !slices.Contains(formatNames, o.format):
		return fmt.Errorf("--format takes one of %s", strings.Join(formatNames, ", "))
	case o.dateOrder != "" && o.dateOrder != "dmy" && o.dateOrder != "mdy":
		return errors.New("--date-order takes dmy or mdy")
	case o.emailDomain != "":
		o.emailDomain, err = underInvalid(o.emailDomain)
	}
	return err
}

// openFile keeps a pipe in a temporary file, since it is read more than once.
func openFile(path string, stdin io.Reader, encoding string) (rows *rowfile.File, done func(), err error) {
	done = func() {}
	if path != "-" {
		file, err := os.Open(path) //nolint:gosec // The operator names the file.
		if err != nil {
			return nil, nil, errors.Unwrap(err)
		}
		stdin, done = file, func() { _ = file.Close() }
		if info, err := file.Stat(); err == nil && info.IsDir() {
			defer done()
			return nil, nil, folderError(file)
		} else if err == nil && info.Mode().IsRegular() {
			if rows, err = rowfile.Open(file, info.Size(), encoding); err != nil {
				done()
			}
			return rows, done, err
		}
	}
	defer done()
	spool, err := os.CreateTemp("", "latchkey-import-*")
	if err != nil {
		return nil, nil, err
	}
	_ = os.Remove(spool.Name()) // Where an open file can be removed, not even a crash leaves the hashes behind.
	remove := func() { _ = errors.Join(spool.Close(), os.Remove(spool.Name())) }
	size, err := io.Copy(spool, stdin)
	if err == nil {
		rows, err = rowfile.Open(spool, size, encoding)
	}
	if err != nil {
		remove()
	}
	return rows, remove, err
}

func folderError(folder *os.File) error {
	names, _ := folder.Readdirnames(maxColumns) // The advice holds without them.
	names = slices.DeleteFunc(names, func(name string) bool {
		return !slices.Contains([]string{".csv", ".tsv", ".json", ".jsonl", ".ndjson", ".gz"}, strings.ToLower(filepath.Ext(name)))
	})
	if slices.Sort(names); len(names) == 0 {
		return errors.New("it is a folder; name a CSV or JSON file")
	}
	return fmt.Errorf("it is a folder; import its files one at a time: %.500s", ident.OneLine(strings.Join(names, ", ")))
}

func exportCommand(app kit.Launcher) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "export",
		Short: "Export every tenant, role and user",
		Long: "Export every tenant, role, policy, client and user as JSON Lines, which \"user import\" can restore. The export has password hashes and\n" +
			"second-factor secrets, so protect it as you would the database and app.secret. With --format csv it has no secrets.",
		Args: cobra.NoArgs,
	}
	output := cmd.Flags().StringP("output", "o", "", "write to this new file, which only you can read (default: standard output)")
	format := cmd.Flags().String("format", "jsonl", "the format to write: jsonl, or csv for spreadsheets")
	tenantID := cmd.Flags().String("tenant", "", "export only this tenant (default: every tenant)")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if *format != "jsonl" && *format != "csv" {
			return errors.New("--format takes jsonl or csv")
		}
		var m *transfer
		return database.RunOnExisting(cmd.Context(), app, func(ctx context.Context) error {
			var users int
			write := func(out io.Writer) (err error) {
				users, err = m.export(ctx, out, *format, *tenantID)
				return err
			}
			if *output == "" || *output == "-" {
				return write(cmd.OutOrStdout())
			}
			err := fileio.CreateWhole(*output, func(file *os.File) error { return write(file) })
			if err == nil {
				cmd.Printf("Wrote %s to %s\n", program.Count(users, "user"), *output)
			}
			return err
		}, &m)
	}
	return cmd
}

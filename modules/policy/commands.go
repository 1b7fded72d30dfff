package policy

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/program"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

func policyCommand(app kit.Launcher) *cobra.Command {
	group := &cobra.Command{Use: "policy", Short: "Show and change a tenant's policy", Annotations: map[string]string{program.Yields: "true"}}
	add := func(use, short string, args cobra.PositionalArgs, run func(ctx context.Context, m *module, tenantID string, args []string, cmd *cobra.Command) error) {
		cmd := &cobra.Command{Use: use, Short: short, Args: args}
		tenantID := cmd.Flags().String("tenant", kit.DefaultTenant, "the tenant to act on")
		cmd.RunE = func(cmd *cobra.Command, args []string) error {
			var m *module
			return database.RunOnExisting(cmd.Context(), app, func(ctx context.Context) error {
				if _, err := m.Params().Tenants.Get(ctx, *tenantID); err != nil {
					return fmt.Errorf("--tenant %s: %w", *tenantID, err)
				}
				return run(ctx, m, *tenantID, args, cmd)
			}, &m)
		}
		group.AddCommand(cmd)
	}
	add("show", "List each policy field, its value, and whether the tenant or the server's settings set it", cobra.NoArgs, func(ctx context.Context, m *module, tenantID string, _ []string, cmd *cobra.Command) error {
		p, err := m.of(ctx, tenantID)
		if err != nil {
			return err
		}
		return printPolicy(cmd.OutOrStdout(), p)
	})
	add("set FIELD=VALUE...", "Set policy fields for a tenant, such as require_mfa=admin,support or session_idle=30m", cobra.MinimumNArgs(1), changing(toSet))
	add("lift FIELD...", "Turn policy fields off for a tenant, even if the server's settings turn them on", cobra.MinimumNArgs(1), changing(toLift))
	add("reset [FIELD...]", "Reset the named policy fields, or all of them, to the server's settings", cobra.ArbitraryArgs, changing(toReset))
	add("end-sessions", "Sign out every user in a tenant", cobra.NoArgs, func(ctx context.Context, m *module, tenantID string, _ []string, cmd *cobra.Command) error {
		n, err := m.endSessions(ctx, tenantID)
		if err == nil {
			cmd.Println("Ended", program.Count(n, "session"))
		}
		return err
	})
	return group
}

// changing returns a command that applies the change which read parses from its arguments. stored is what the tenant has set so far.
func changing(read func(args []string, stored values) (change, error)) func(context.Context, *module, string, []string, *cobra.Command) error {
	return func(ctx context.Context, m *module, tenantID string, args []string, cmd *cobra.Command) error {
		var stored values
		err := m.Params().Database.Read(ctx, tenantID, func(tx *database.Tx) (err error) {
			stored, err = findValues(tx)
			return err
		})
		if err != nil {
			return err
		}
		c, err := read(args, stored)
		if err != nil {
			return err
		}
		o, err := m.update(ctx, tenantID, c)
		if err != nil {
			return err
		}
		for _, warning := range o.warnings {
			cmd.PrintErrln("Warning:", warning)
		}
		return printPolicy(cmd.OutOrStdout(), o.after)
	}
}

func toSet(args []string, _ values) (change, error) {
	c := change{set: values{}}
	for _, arg := range args {
		name, text, paired := strings.Cut(arg, "=")
		f, err := fieldOfArgument(name)
		if err == nil && !paired {
			err = fmt.Errorf("write %s=VALUE", name)
		}
		if err != nil {
			return c, err
		}
		c.set[name] = cmp.Or(strings.TrimSpace(text), f.off)
	}
	return withLogoFiles(c)
}

// toLift stores each field's off value. Unsetting the field would not be enough,
// since the server's settings may have a rule that this command's settings lack.
func toLift(args []string, _ values) (change, error) {
	c := change{set: values{}}
	for _, name := range args {
		f, err := fieldOfArgument(name)
		if err != nil {
			return c, err
		}
		c.set[name] = f.off
	}
	return c, nil
}

func toReset(args []string, stored values) (change, error) {
	for _, name := range args {
		if _, isStored := stored[name]; !isStored {
			if _, err := fieldOfArgument(name); err != nil {
				return change{}, err
			}
		}
	}
	if len(args) == 0 {
		args = slices.Collect(maps.Keys(stored))
	}
	return change{unset: args}, nil
}

func fieldOfArgument(name string) (field, error) {
	f, known := fieldNamed(name)
	if known {
		return f, nil
	}
	names := make([]string, len(fields))
	for i, f := range fields {
		names[i] = f.name
	}
	return f, fmt.Errorf("%q is not a field of the policy, which has %s", name, strings.Join(names, ", "))
}

func printPolicy(out io.Writer, p *policy) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	_, _ = fmt.Fprintln(table, "FIELD\tVALUE\tFROM") // Flush reports any error.
	for _, f := range fields {
		from := "settings"
		if _, own := p.own[f.name]; own {
			from = "tenant"
		}
		_, _ = fmt.Fprintf(table, "%s\t%s\t%s\n", f.name, cmp.Or(ident.OneLine(p.all[f.name]), "-"), from)
	}
	return table.Flush()
}

package oidc_provider

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/latchkey/latchkey/internal/program"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

func clientCommand(app kit.Launcher) *cobra.Command {
	group := &cobra.Command{Use: "client", Short: "Manage the applications that sign in by OpenID Connect", Annotations: map[string]string{program.Yields: "true"}}
	group.AddCommand(createCommand(app), listCommand(app), secretCommand(app), deleteCommand(app))
	return group
}

func tenantFlag(cmd *cobra.Command) *string {
	return cmd.Flags().String("tenant", kit.DefaultTenant, "the client's tenant")
}

// inFlags turns the names of fields into those of their flags.
var inFlags = strings.NewReplacer("post_logout_redirect_uris ", "--post-logout-redirect-uri ", "redirect_uris ", "--redirect-uri ", "grant_types ", "--grant-type ",
	"backchannel_logout_uri ", "--backchannel-logout-uri ", "jwks_uri ", "--jwks-uri ", "client_id ", "--client-id ",
	"scopes cannot", "--scope cannot", "resources cannot", "--resource cannot", "roles cannot", "--role cannot")

func createCommand(app kit.Launcher) *cobra.Command {
	cmd := &cobra.Command{
		Use: "create --name NAME --redirect-uri URL", Short: "Create a client, and print its id and secret", Args: cobra.NoArgs,
		Example: "  client create --name Wiki --redirect-uri https://wiki.example.com/callback\n" +
			"  client create --name CLI --public --grant-type device_code,refresh_token\n" +
			"  client create --name Billing --grant-type client_credentials --scope invoice:read",
	}
	flags, tenantID := cmd.Flags(), tenantFlag(cmd)
	id := flags.String("client-id", "", "its id (default: a random one)")
	fields := oidcClientFields{
		Name:       flags.String("name", "", "what users see"),
		Public:     flags.Bool("public", false, "it cannot keep a secret, because it runs in a browser or on a user's device"),
		FirstParty: flags.Bool("first-party", false, "it is your own: it needs no consent, and acts with all of the user's permissions"),
		// A URL may hold a comma.
		RedirectURIs:           flags.StringArray("redirect-uri", nil, "where users return after signing in; may be repeated"),
		PostLogoutRedirectURIs: flags.StringArray("post-logout-redirect-uri", nil, "where users return after signing out; may be repeated"),
		Resources:              flags.StringArray("resource", nil, "URL of a service for which it may get and introspect tokens; may be repeated"),
		GrantTypes:             flags.StringSlice("grant-type", nil, "authorization_code, refresh_token, client_credentials or device_code (default: the first two)"),
		Scopes:                 flags.StringSlice("scope", nil, "permission that it may ask for; may be repeated"),
		Roles:                  flags.StringSlice("role", nil, "role whose holders may use it; may be repeated (default: everybody)"),
		BackchannelLogoutURI:   flags.String("backchannel-logout-uri", "", "where it is told that a user has signed out"),
		JWKSURI:                flags.String("jwks-uri", "", "URL of its public keys, in place of a secret"),
	}
	_ = cmd.MarkFlagRequired("name") // It fails only for a flag that does not exist.
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		var m *provider
		return app.Run(cmd.Context(), func(ctx context.Context) error {
			c, secret, err := m.createClient(ctx, *tenantID, *id, fields)
			if errors.Is(err, kit.ErrValidation) {
				return errors.New(inFlags.Replace(err.Error()))
			} else if err != nil {
				return err
			}
			cmd.Printf("Created the client %s in %s\n", c.Name, m.Params().Database)
			return m.printClient(cmd, c, secret)
		}, &m)
	}
	return cmd
}

func (m *provider) printClient(cmd *cobra.Command, c *client, secret string) error {
	text := fmt.Sprintf("issuer:        %s\nclient_id:     %s\n", m.issuer(c.TenantID), c.ID)
	if secret != "" {
		text += "client_secret: " + secret + "\nThe secret is not shown again.\n"
	}
	_, err := fmt.Fprint(cmd.OutOrStdout(), text)
	return err
}

func listCommand(app kit.Launcher) *cobra.Command {
	cmd := &cobra.Command{Use: "list", Short: "List the clients", Args: cobra.NoArgs}
	tenantID := tenantFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		var m *provider
		return database.RunOnExisting(cmd.Context(), app, func(ctx context.Context) error {
			if _, err := m.Params().Tenants.Get(ctx, *tenantID); err != nil {
				return err
			}
			table := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
			_, _ = fmt.Fprintln(table, "CLIENT ID\tNAME\tSOURCE\tREDIRECT URIS") // Flush reports any error.
			for page := (kit.Page{Number: 1, Size: kit.MaxPageSize}); ; page.Number++ {
				clients, _, err := m.listClients(ctx, *tenantID, page)
				if err != nil || len(clients) == 0 {
					return errors.Join(err, table.Flush())
				}
				for _, c := range clients {
					_, _ = fmt.Fprintf(table, "%s\t%s\t%s\t%s\n", c.ID, c.Name, c.Source, strings.Join(c.RedirectURIs, " "))
				}
			}
		}, &m)
	}
	return cmd
}

func secretCommand(app kit.Launcher) *cobra.Command {
	cmd := &cobra.Command{Use: "replace-secret CLIENT_ID", Short: "Give a client a new secret", Args: cobra.ExactArgs(1)}
	tenantID := tenantFlag(cmd)
	overlap := cmd.Flags().Duration("overlap", usualOverlap, "how long the old secret goes on working, such as 1h or 168h; give 0 for one that has leaked")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		var m *provider
		return database.RunOnExisting(cmd.Context(), app, func(ctx context.Context) error {
			c, secret, err := m.replaceSecret(ctx, *tenantID, args[0], *overlap)
			if err != nil {
				return err
			}
			return m.printClient(cmd, c, secret)
		}, &m)
	}
	return cmd
}

func deleteCommand(app kit.Launcher) *cobra.Command {
	cmd := &cobra.Command{Use: "delete CLIENT_ID", Short: "Delete a client, and sign its users out of it", Args: cobra.ExactArgs(1)}
	tenantID := tenantFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		var m *provider
		return database.RunOnExisting(cmd.Context(), app, func(ctx context.Context) error {
			err := m.deleteClient(ctx, *tenantID, args[0])
			if err == nil {
				cmd.Printf("Deleted the client %s\n", args[0])
			}
			return err
		}, &m)
	}
	return cmd
}

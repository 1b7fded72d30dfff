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
	group := &cobra.Command{Use: "client", Short: "Manage OpenID Connect clients, the applications that sign users in with this server", Annotations: map[string]string{program.Yields: "true"}}
	group.AddCommand(createCommand(app), listCommand(app), secretCommand(app), deleteCommand(app))
	return group
}

func tenantFlag(cmd *cobra.Command) *string {
	return cmd.Flags().String("tenant", kit.DefaultTenant, "the client's tenant")
}

// inFlags replaces field names in an error with the names of their flags.
var inFlags = strings.NewReplacer("post_logout_redirect_uris ", "--post-logout-redirect-uri ", "redirect_uris ", "--redirect-uri ", "grant_types ", "--grant-type ",
	"backchannel_logout_uri ", "--backchannel-logout-uri ", "jwks_uri ", "--jwks-uri ", "client_id ", "--client-id ",
	"scopes cannot", "--scope cannot", "resources cannot", "--resource cannot", "roles cannot", "--role cannot")

func createCommand(app kit.Launcher) *cobra.Command {
	cmd := &cobra.Command{
		Use: "create --name NAME --redirect-uri URL", Short: "Create an OpenID Connect client, and print its id and secret", Args: cobra.NoArgs,
		Example: "  client create --name Wiki --redirect-uri https://wiki.example.com/callback\n" +
			"  client create --name CLI --public --grant-type device_code,refresh_token\n" +
			"  client create --name Billing --grant-type client_credentials --scope invoice:read",
	}
	flags, tenantID := cmd.Flags(), tenantFlag(cmd)
	id := flags.String("client-id", "", "the client's id (default: a generated one)")
	fields := oidcClientFields{
		Name:       flags.String("name", "", "the name that users see"),
		Public:     flags.Bool("public", false, "create a client with no secret, for an application that runs in a browser or on a user's device"),
		FirstParty: flags.Bool("first-party", false, "mark the client as your own application, which needs no consent and acts with all of the user's permissions"),
		// A URL may hold a comma.
		RedirectURIs:           flags.StringArray("redirect-uri", nil, "URI to which users can return after signing in; may be repeated"),
		PostLogoutRedirectURIs: flags.StringArray("post-logout-redirect-uri", nil, "URI to which users can return after signing out; may be repeated"),
		Resources:              flags.StringArray("resource", nil, "URL of a service for which the client can get and introspect tokens; may be repeated"),
		GrantTypes:             flags.StringSlice("grant-type", nil, "grant types that the client can use: authorization_code, refresh_token, client_credentials or device_code (default: the first two)"),
		Scopes:                 flags.StringSlice("scope", nil, "permission that the client can request; may be repeated"),
		Roles:                  flags.StringSlice("role", nil, "key of a role whose users can use the client; may be repeated (default: every user)"),
		BackchannelLogoutURI:   flags.String("backchannel-logout-uri", "", "URL that receives a logout token when a user signs out"),
		JWKSURI:                flags.String("jwks-uri", "", "URL of the client's public keys, for authenticating with private_key_jwt instead of a secret"),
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
	cmd := &cobra.Command{Use: "list", Short: "List a tenant's OpenID Connect clients", Args: cobra.NoArgs}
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
	cmd := &cobra.Command{Use: "replace-secret CLIENT_ID", Short: "Replace an OpenID Connect client's secret, and print the new one", Args: cobra.ExactArgs(1)}
	tenantID := tenantFlag(cmd)
	overlap := cmd.Flags().Duration("overlap", usualOverlap, "how long the old secret keeps working, such as 1h or 168h; use 0 if it has leaked")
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
	cmd := &cobra.Command{Use: "delete CLIENT_ID", Short: "Delete an OpenID Connect client, and sign its users out of it", Args: cobra.ExactArgs(1)}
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

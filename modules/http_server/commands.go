package http_server

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"time"

	"github.com/spf13/cobra"

	"github.com/latchkey/latchkey/modules/kit"
)

func openAPICommand(app kit.Launcher) *cobra.Command {
	return &cobra.Command{
		Use:   "openapi",
		Short: "Print the OpenAPI document",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			var m *HTTPServer
			if err := app.Build(&m); err != nil {
				return err
			}
			m.addYielding()
			document, err := m.document()
			if err != nil {
				return err
			}
			var indented bytes.Buffer
			if err := json.Indent(&indented, document, "", "  "); err != nil {
				return err
			}
			_, err = fmt.Fprintln(cmd.OutOrStdout(), &indented)
			return err
		},
	}
}

func healthcheckCommand(app kit.Launcher) *cobra.Command {
	return &cobra.Command{
		Use:   "healthcheck",
		Short: "Exit with status 0 if the server on this machine is ready for requests",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			var m *HTTPServer
			if err := app.Build(&m); err != nil {
				return err
			}
			if err := probe(cmd.Context(), m.LocalURL()+readyPath); err != nil {
				return fmt.Errorf("the server is not ready: %w", err)
			}
			cmd.Println("ready")
			return nil
		},
	}
}

func probe(ctx context.Context, url string) error {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, url, nil)
	if err != nil {
		return err
	}
	response, err := probeClient(nil, 3*time.Second).Do(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return fmt.Errorf("%s answers %s", url, response.Status)
	}
	return nil
}

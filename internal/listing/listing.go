// Package listing prints what a list command finds, as a table or as JSON.
package listing

import (
	"encoding/json"
	"fmt"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/kit"
)

// List prints items of one type for one command.
type List[T any] struct {
	cmd      *cobra.Command
	columns  func(T) []string
	headings []string
	asJSON   *bool
	limit    *uint
}

// New gives cmd the flags --json and --limit.
func New[T any](cmd *cobra.Command, columns func(T) []string, headings ...string) List[T] {
	return List[T]{
		cmd: cmd, columns: columns, headings: headings,
		asJSON: cmd.Flags().Bool("json", false, "print a JSON array with the same fields as the API, instead of a table"),
		limit:  cmd.Flags().Uint("limit", 0, "print at most this many entries (default: all)"),
	}
}

// Print fetches every page, and prints nothing unless all of them succeed.
func (l List[T]) Print(fetch func(kit.Page) ([]T, kit.PageInfo, error)) error {
	all := []T{}
	for page := (kit.Page{Number: 1, Size: kit.MaxPageSize}); ; page.Number++ {
		items, info, err := fetch(page)
		if err != nil {
			return err
		}
		if all = append(all, items...); *l.limit > 0 && uint(len(all)) >= *l.limit {
			if all = all[:*l.limit]; int64(len(all)) < info.Total {
				l.cmd.PrintErrf("Showing %d of %d\n", len(all), info.Total)
			}
			break
		}
		if int64(page.Number) >= info.TotalPages {
			break
		}
	}
	if *l.asJSON {
		encoder := json.NewEncoder(l.cmd.OutOrStdout())
		encoder.SetIndent("", "  ")
		return encoder.Encode(all)
	}
	table := tabwriter.NewWriter(l.cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
	_, _ = fmt.Fprintln(table, strings.Join(l.headings, "\t")) // Flush reports any error.
	for _, item := range all {
		cells := l.columns(item)
		for i, cell := range cells {
			cells[i] = ident.OneLine(cell) // Users' text must not control the terminal.
		}
		_, _ = fmt.Fprintln(table, strings.Join(cells, "\t"))
	}
	return table.Flush()
}

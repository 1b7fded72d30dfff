package cli

import (
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"go.uber.org/fx"

	"github.com/latchkey/latchkey/internal/program"
	"github.com/latchkey/latchkey/modules/kit"
)

func TestANewCommandYieldsToTheProgramsOwn(t *testing.T) {
	declare := func(says string, annotations map[string]string) fx.Option {
		return kit.Command(func(kit.Launcher) *cobra.Command {
			return &cobra.Command{Use: "client", Annotations: annotations, Run: func(cmd *cobra.Command, _ []string) { cmd.Print(says) }}
		})
	}
	builtIn, own := declare("built in", map[string]string{program.Yields: "true"}), declare("own", nil)
	for want, modules := range map[string]fx.Option{"built in": builtIn, "own": fx.Options(builtIn, own)} {
		var out strings.Builder
		root, err := newRoot(modules, &out)
		if root.SetArgs([]string{"client"}); err != nil || root.Execute() != nil || out.String() != want {
			t.Errorf("got %q and %v, want %q", out.String(), err, want)
		}
	}
}

func TestANewSubcommandYieldsToTheProgramsOwn(t *testing.T) {
	// tree makes the last of its names the command that runs, and the one at yielding yield.
	tree := func(says string, yielding int, names ...string) *cobra.Command {
		var below *cobra.Command
		for i, name := range slices.Backward(names) {
			aliases := strings.Split(name, "|")
			cmd := &cobra.Command{Use: aliases[0], Aliases: aliases[1:]}
			if i == yielding {
				cmd.Annotations = map[string]string{program.Yields: "true"}
			}
			if below == nil {
				cmd.Run = func(cmd *cobra.Command, _ []string) { cmd.Print(says) }
			} else {
				cmd.AddCommand(below)
			}
			below = cmd
		}
		return below
	}
	for _, c := range []struct{ own, run, want string }{
		{"user list", "user list", "own"},
		{"user ls|list", "user list", "own"},
		{"user list all", "user list all", "own"},
		{"user report", "user list", "built in"},
		{"tenant", "tenant list", "own"},
		{"tenants|tenant", "tenant", "own"},
		{"tenant list", "tenant list", "own"},
		{"tenant report", "tenant report", "own"},
		{"tenant report", "tenant list", "built in"},
	} {
		for _, ownFirst := range []bool{true, false} { // fx gives commands in no fixed order.
			commands := []*cobra.Command{tree("own", -1, strings.Fields(c.own)...), tree("built in", 1, "user", "list"), tree("built in", 0, "tenant", "list")}
			if !ownFirst {
				slices.Reverse(commands)
			}
			var out strings.Builder
			root := &cobra.Command{Use: "root"}
			for _, command := range commands {
				if err := merge(root, command); err != nil {
					t.Fatal(err)
				}
			}
			root.SetOut(&out)
			root.SetArgs(strings.Fields(c.run))
			if err := root.Execute(); err != nil || out.String() != c.want {
				t.Errorf("%+v, own first %v: got %q and %v", c, ownFirst, out.String(), err)
			}
		}
	}
}

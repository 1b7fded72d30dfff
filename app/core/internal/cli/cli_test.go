package cli

import (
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

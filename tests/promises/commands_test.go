package promises

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"github.com/spf13/viper"
	"go.uber.org/fx"

	"github.com/latchkey/latchkey/app"
	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/internal/cli"
	"github.com/latchkey/latchkey/internal/manifest"
	"github.com/latchkey/latchkey/modules/kit"
)

// commandLine runs the binary's own entry point in this process. It borrows the
// process's arguments, outputs and viper instance, so its test cannot be parallel.
func commandLine(t *testing.T, modules fx.Option, args ...string) (printed string, status int) {
	t.Helper()
	t.Setenv("LATCHKEY_CONFIG", "") // This also panics in a parallel test.
	out, err := os.Create(filepath.Join(t.TempDir(), "output"))
	Must(t, err)
	defer out.Close()
	ownArgs, ownOut, ownErr := os.Args, os.Stdout, os.Stderr
	defer func() {
		os.Args, os.Stdout, os.Stderr = ownArgs, ownOut, ownErr
		viper.Reset()
	}()
	os.Args, os.Stdout, os.Stderr = append([]string{"latchkey"}, args...), out, out
	status = cli.Main(modules)
	return string(readFile(t, out.Name())), status
}

func commandLines(t *testing.T) []string {
	var tree *cobra.Command
	probe := &cobra.Command{Use: "probe", Run: func(cmd *cobra.Command, _ []string) { tree = cmd.Root() }}
	if printed, status := commandLine(t, fx.Options(app.Modules(), kit.Command(func(kit.Launcher) *cobra.Command { return probe })), "probe"); status != 0 {
		t.Fatal(printed)
	}
	tree.RemoveCommand(probe)
	lines := describeCommand(tree, tree.Name())
	overrides, err := manifest.Read[manifest.Flag](app.Modules())
	Must(t, err)
	for _, flag := range overrides {
		lines = append(lines, "--"+flag.Name+" overrides "+flag.Key)
	}
	return lines
}

// describeCommand lists a command under each of its aliases too, since one may keep an earlier name.
func describeCommand(cmd *cobra.Command, name string) []string {
	lines := []string{name + " is a command"}
	for n := range 4 {
		if !cmd.HasSubCommands() && cmd.ValidateArgs(slices.Repeat([]string{"x"}, n)) == nil {
			lines = append(lines, fmt.Sprintf("%s takes %d arguments", name, n))
		}
	}
	cmd.LocalFlags().VisitAll(func(flag *pflag.Flag) {
		lines = append(lines, fmt.Sprintf("%s --%s is of type %s, with the default %q", name, flag.Name, flag.Value.Type(), flag.DefValue))
		if flag.Shorthand != "" {
			lines = append(lines, fmt.Sprintf("%s -%s stands for --%s", name, flag.Shorthand, flag.Name))
		}
		if cmd.PersistentFlags().Lookup(flag.Name) != nil {
			lines = append(lines, fmt.Sprintf("%s --%s applies to its subcommands", name, flag.Name))
		}
	})
	var required []string
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		if flag.Annotations[cobra.BashCompOneRequiredFlag] != nil {
			required = append(required, flag.Name)
		}
	})
	lines = append(lines, fmt.Sprintf("%s requires only the flags %v", name, required))
	for _, sub := range cmd.Commands() {
		for _, alias := range append([]string{sub.Name()}, sub.Aliases...) {
			if alias != "help" && alias != "completion" { // These two are cobra's.
				lines = append(lines, describeCommand(sub, name+" "+alias)...)
			}
		}
	}
	return lines
}

package promises

import (
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/latchkey/latchkey/app"
	. "github.com/latchkey/latchkey/internal/apptest"
	"github.com/latchkey/latchkey/internal/program"
	"github.com/latchkey/latchkey/modules/kit"
)

// asBinary is the variable that makes this test binary run Latchkey's own entry point.
const asBinary = "PROMISES_AS_BINARY"

func TestMain(m *testing.M) {
	if os.Getenv(asBinary) != "" {
		os.Args[0] = "latchkey"
		app.Main(app.Modules(), kit.Command(probe))
	}
	m.Run()
}

// probe is a command that describes all the others.
func probe(kit.Launcher) *cobra.Command {
	return &cobra.Command{Use: "probe", Run: func(cmd *cobra.Command, _ []string) {
		tree := cmd.Root()
		tree.RemoveCommand(cmd)
		tree.Print(strings.Join(describeCommand(tree, tree.Name()), "\n"))
	}}
}

// commandLine runs the stock command line in a process of its own.
func commandLine(t *testing.T, args ...string) (printed string, status int) {
	t.Helper()
	self, err := os.Executable()
	Must(t, err)
	cmd := exec.CommandContext(t.Context(), self, args...)
	cmd.Env = append(os.Environ(), asBinary+"=1", "LATCHKEY_CONFIG=")
	output, err := cmd.CombinedOutput()
	if cmd.ProcessState == nil {
		t.Fatal(err)
	}
	return string(output), cmd.ProcessState.ExitCode()
}

func commandLines(t *testing.T) []string {
	printed, status := commandLine(t, "probe")
	if status != 0 {
		t.Fatal(printed)
	}
	lines := strings.Split(printed, "\n")
	overrides, err := program.Declared[program.Flag](app.Modules())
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

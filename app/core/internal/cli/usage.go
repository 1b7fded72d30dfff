package cli

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
)

// Cobra's errors have no types, so they are recognized by their text.
var (
	unknownCommand = regexp.MustCompile(`^unknown command (".*") for "`)
	argumentCount  = regexp.MustCompile(`^(?:accepts|accepts at most|accepts between|requires at least) (\d+) .*arg\(s\), (?:only )?received (\d+)$`)
	badFlags       = regexp.MustCompile(`^(unknown (shorthand )?flag|flag needs an argument|required flag\(s\)|invalid argument "|bad flag syntax)`)
)

// otherVerbs holds what other programs call a command.
var otherVerbs = map[string][]string{
	"serve": {"start", "run", "server"}, "create": {"add", "new"}, "list": {"ls", "show"}, "delete": {"remove", "rm"},
	"check": {"validate", "verify"}, "print": {"show", "dump"}, "set-password": {"password", "passwd", "reset-password"},
}

// withUsage rewords an error about how cmd was called, and returns any other unchanged. It never repeats an extra argument, which may be a password.
func withUsage(cmd *cobra.Command, err error) error {
	text := err.Error()
	unknown, count := unknownCommand.FindStringSubmatch(text), argumentCount.FindStringSubmatch(text)
	switch {
	case unknown != nil && cmd.HasSubCommands():
		typed, _ := strconv.Unquote(unknown[1])
		return suggest(cmd, typed)
	case badFlags.MatchString(text) && cmd.HasSubCommands() && cmd.Flags().NArg() > 0:
		return suggest(cmd, cmd.Flags().Arg(0)) // The flag is that of the command which was meant.
	case count != nil && number(count[2]) < number(count[1]):
		text = "an argument is missing"
	case count != nil, unknown != nil:
		text = "there are too many arguments"
	case !badFlags.MatchString(text):
		return err
	}
	return fmt.Errorf("%s. Usage: %s. For more, run: %s --help", text, cmd.UseLine(), cmd.CommandPath())
}

func number(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}

func suggest(group *cobra.Command, typed string) error {
	group.SuggestionsMinimumDistance = min(2, max(1, len(typed)/2))
	near := group.SuggestionsFor(typed)
	var names, likely, deeper []string
	for _, sub := range group.Commands() {
		if !sub.IsAvailableCommand() {
			continue
		}
		names = append(names, sub.Name())
		if slices.Contains(near, sub.Name()) || slices.Contains(otherVerbs[sub.Name()], typed) {
			likely = append(likely, strconv.Quote(sub.CommandPath()))
		}
		for _, below := range sub.Commands() {
			if below.IsAvailableCommand() && slices.Contains([]string{below.Name(), below.Name() + "-" + sub.Name(), sub.Name() + "-" + below.Name()}, typed) {
				deeper = append(deeper, strconv.Quote(below.CommandPath()))
			}
		}
	}
	advice := "its commands are " + strings.Join(names, ", ")
	if likely = append(deeper, likely...); len(likely) > 0 {
		advice = "did you mean " + strings.Join(likely, " or ") + "?"
	}
	return fmt.Errorf("unknown command %q for %q; %s", typed, group.CommandPath(), advice)
}

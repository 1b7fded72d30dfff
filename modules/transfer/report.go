package transfer

import (
	"fmt"
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/program"
	"github.com/latchkey/latchkey/modules/transfer/internal/rowfile"
)

// The reasons for skipping a row that are not errors.
const (
	markedDeleted  = "deleted"
	serviceAccount = "service account"
)

// report tells the operator what an import is doing.
type report struct {
	out, problems io.Writer
	file          string
	bar           *progressbar.ProgressBar

	added, present, refused int
	// leftOut counts rows by their reason.
	leftOut map[string]int
}

func newReport(out, problems io.Writer, file string) *report {
	return &report{out: out, problems: problems, file: file, leftOut: map[string]int{}}
}

// follow shows a progress bar for the next pass over a file, if the output is a terminal.
func (r *report) follow(file *rowfile.File, doing string) {
	r.clearBar()
	if screen, ok := r.problems.(*os.File); ok && term.IsTerminal(int(screen.Fd())) {
		r.bar = progressbar.NewOptions64(file.Size, progressbar.OptionSetWriter(screen), progressbar.OptionSetDescription(doing),
			progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish())
		file.Progress = func(read int64) { _ = r.bar.Set64(read) }
	}
}

func (r *report) clearBar() {
	if r.bar != nil {
		_ = r.bar.Clear()
	}
}

// print keeps a file's text from reaching the terminal as control codes.
func (r *report) print(to io.Writer, format string, args ...any) {
	r.clearBar()
	_, _ = fmt.Fprintln(to, ident.OneLine(fmt.Sprintf(format, args...)))
}

func (r *report) say(format string, args ...any) { r.print(r.out, format, args...) }

func (r *report) note(line int, text string) { r.print(r.problems, "line %d: %s", line, text) }

func (r *report) refuse(line int, why error) {
	r.refused++
	r.note(line, sentence(why))
}

func (r *report) finish(dryRun bool, where fmt.Stringer) error {
	verb := "Imported"
	if dryRun {
		verb = "Dry run: would import"
	}
	if n := r.leftOut[markedDeleted]; n > 0 {
		r.say("Left out %s that the file marks as deleted", program.Count(n, "user"))
	}
	if n := r.leftOut[serviceAccount]; n > 0 {
		r.say("Left out %s; here a client gets its own tokens with no user", program.Count(n, "service account"))
	}
	r.say("%s %s into %s; %d already there, %d refused", verb, program.Count(r.added, "user"), where, r.present, r.refused)
	if r.refused > 0 {
		return fmt.Errorf("%s of %s refused; mend them and run the import again", program.Count(r.refused, "row"), r.file)
	}
	return nil
}

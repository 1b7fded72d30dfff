//go:build unix

package tests

import (
	"cmp"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	. "github.com/latchkey/latchkey/internal/apptest"
)

// terminal is a shell that stops at the first command that fails.
type terminal struct {
	t       *testing.T
	input   io.Writer
	screen  Buffer
	exited  chan struct{}
	hangUp  func()
	entered int
}

func openTerminal(t *testing.T, home string, environment []string) *terminal {
	t.Helper()
	shell, term := exec.Command(tool(t, "bash"), "-e", "-o", "pipefail"), &terminal{t: t, exited: make(chan struct{})}
	shell.Dir, shell.Env, shell.Stdout, shell.Stderr = home, environment, &term.screen, &term.screen
	shell.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	var err error
	term.input, err = shell.StdinPipe()
	Must(t, err)
	Must(t, shell.Start())
	go func() {
		_ = shell.Wait()
		close(term.exited)
	}()
	term.hangUp = func() {
		select {
		case <-term.exited:
		default:
			_ = syscall.Kill(-shell.Process.Pid, syscall.SIGKILL)
			<-term.exited
		}
	}
	t.Cleanup(term.hangUp)
	return term
}

// enter returns what the commands print, once they have ended or one of them has started a server.
func (term *terminal) enter(commands string) string {
	term.t.Helper()
	term.entered++
	before, prompt := len(term.screen.String()), fmt.Sprintf("[ended %d]", term.entered)
	// The last line fails where a command in an && list has, which -e alone lets pass.
	_, err := fmt.Fprintf(term.input, "{\n%s} </dev/null\n[ $? = 0 ]; echo '%s'\n", commands, prompt)
	Must(term.t, err)
	for deadline := time.After(10 * time.Minute); ; { // A command may build a program.
		if printed, _, ended := strings.Cut(term.screen.String()[before:], prompt); ended || listening.MatchString(printed) {
			return printed
		}
		select {
		case <-time.After(20 * time.Millisecond):
			continue
		case <-term.exited:
		case <-deadline:
		}
		term.t.Fatalf("these commands did not succeed:\n%s\n%s", commands, term.screen.String()[before:])
	}
}

// reader follows a page of the manual on a machine that has Go, and where this working tree is the published repository.
type reader struct {
	t           *testing.T
	home        string
	environment []string
	terminals   map[string]*terminal
	current     *terminal
	printed     string
}

func newReader(t *testing.T, published []string) *reader {
	t.Helper()
	// The manual names these ports, and its commands run as they stand.
	for _, address := range []string{"127.0.0.1:8080", "127.0.0.1:3000"} {
		listener, err := net.Listen("tcp", address)
		if err != nil {
			Missing(t, address+" is in use")
		}
		Must(t, listener.Close())
	}
	r := &reader{t: t, home: t.TempDir(), terminals: map[string]*terminal{}}
	cache, settings, _ := strings.Cut(strings.TrimSpace(output(t, goCommand("go", "env", "GOCACHE", "GOENV"))), "\n")
	for _, pair := range goCommand("go").Env {
		if !strings.HasPrefix(pair, "LATCHKEY_") {
			r.environment = append(r.environment, pair)
		}
	}
	bin := filepath.Join(r.home, "go", "bin")
	r.environment = append(append(r.environment, published...), "HOME="+r.home, "GOCACHE="+cache, "GOENV="+settings, "GOBIN="+bin, "PATH="+bin+":"+os.Getenv("PATH"))
	return r
}

func (r *reader) turnTo(name string) {
	if r.terminals[name] == nil {
		r.terminals[name] = openTerminal(r.t, r.home, r.environment)
	}
	r.current = r.terminals[name]
}

var (
	namedTerminal = regexp.MustCompile(`(first|second|third)\s+terminal`)
	namedFile     = regexp.MustCompile("as\\s+`([^`]+)`[^`]*$")
)

// follow does what the code blocks of a text say. It enters a block of sh in the terminal that the text has last named, and saves a block
// that comes after "as `NAME`". Any other block is what the last commands print, with … for whatever varies.
func (r *reader) follow(text string) {
	r.t.Helper()
	blocks := codeBlock.FindAllStringSubmatch(text, -1)
	for i, prose := range codeBlock.Split(text, -1) {
		for _, named := range namedTerminal.FindAllStringSubmatch(prose, -1) {
			r.turnTo(named[1])
		}
		if i == len(blocks) {
			return
		}
		block := blocks[i]
		switch file := namedFile.FindStringSubmatch(prose); {
		case block[1] == "sh":
			r.printed = r.current.enter(block[2])
		case file != nil:
			r.current.enter("cat >" + file[1] + " <<'END_OF_FILE'\n" + block[2] + "END_OF_FILE\n")
		default:
			want := strings.ReplaceAll(regexp.QuoteMeta(strings.Join(strings.Fields(block[2]), "")), "…", ".*")
			if !regexp.MustCompile(want).MatchString(strings.Join(strings.Fields(r.printed), "")) {
				r.t.Fatalf("the manual shows\n%s\nbut the commands printed\n%s", block[2], r.printed)
			}
		}
	}
}

// onScreen returns the first group of a pattern, once the first terminal has shown it.
func (r *reader) onScreen(pattern string) (found string) {
	r.t.Helper()
	Eventually(r.t, "the server prints "+pattern, func() bool {
		found = cmp.Or(captured(pattern, r.terminals["first"].screen.String())...)
		return found != ""
	})
	return found
}

// cutAt splits a text at words that it must have.
func cutAt(t *testing.T, text, words string) (before, after string) {
	t.Helper()
	Contains(t, text, words)
	before, after, _ = strings.Cut(text, words)
	return before, after
}

// The two share their ports, so they take turns.
func TestReadmeAndTutorialWorkAsWritten(t *testing.T) {
	Full(t)
	t.Parallel()
	tool(t, "curl")
	tool(t, "jq")
	published := publish(t)
	t.Run("README", func(t *testing.T) { followReadme(t, published) })
	t.Run("tutorial", func(t *testing.T) { followTutorial(t, published) })
}

func followReadme(t *testing.T, published []string) {
	// This test is part of the README's test command, so it leaves that one to CI.
	const test = "go test ./..."
	Contains(t, readFile(t, ".ci/run"), test)
	stock, composed := cutAt(t, readFile(t, "README.md"), "```sh\n"+test+"\n```")
	for _, text := range []string{stock, composed} {
		r := newReader(t, published)
		r.turnTo("first")
		r.follow(text)
		server := NewClient(t, "http://localhost:8080")
		server.SessionOf(server.TryLogin("admin", r.onScreen(`Password: (\S+)`)).OK()).Get("/auth/me").OK()
		r.current.hangUp()
	}
}

func followTutorial(t *testing.T, published []string) {
	r := newReader(t, published)
	untilTheEmail, rest := cutAt(t, readFile(t, "docs/start/tutorial.md"), "Open the link")
	r.follow(untilTheEmail)
	browser := openTab(t)
	browser.open(r.onScreen(`(http://\S+/account/verify-email\S+)`)).fill("Password", "tulip-Harbour-47").press("Verify email")
	browser.sees("ada@example.com Verified").press("Sign out").sees("Email or username")
	r.follow(rest)

	browser.open("http://localhost:3000").fill("Email address", "ada@example.com", "Password", "wrong").click("Sign in")
	browser.sees("Invalid credentials").fill("Password", "tulip-Harbour-47").click("Sign in")
	browser.sees("Signed in as ada@example.com", "Water the tulips").click("Sign out")
	browser.sees("Email address")

	browser.open("http://localhost:8080/admin/").fill("Email or username", "admin", "Password", r.onScreen(`Password: (\S+)`)).press("Sign in")
	browser.press("Users").sees("ada@example.com")
}

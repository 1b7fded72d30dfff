package user

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"golang.org/x/term"

	"github.com/latchkey/latchkey/internal/fileio"
)

// More than the longest password in any encoding, so that one which is cut here is still refused.
const maxPasswordInput = 16 << 10

// askPassword asks twice, without echo, where in is a terminal. Otherwise it reads in
// to its end, which must hold one line. A password never comes from a flag, which
// other users of the machine and the shell's history would see.
func askPassword(ctx context.Context, in io.Reader, out io.Writer) (string, error) {
	read := func() (string, error) { return passwordFromStream(in) }
	if file, ok := in.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		fd := int(file.Fd())
		state, err := term.GetState(fd)
		if err != nil {
			return "", err
		}
		defer term.Restore(fd, state) //nolint:errcheck // Echo must come back after Ctrl-C, if it can.
		read = func() (string, error) { return passwordFromTerminal(fd, out) }
	}

	var password string
	done := make(chan error, 1)
	go func() {
		var err error
		password, err = read()
		done <- err
	}()
	select {
	case <-ctx.Done():
		return "", errors.New("interrupted")
	case err := <-done:
		if err == nil && password == "" {
			err = errors.New("no password was given; type one at the prompt or send it on standard input")
		}
		return password, err
	}
}

func passwordFromTerminal(fd int, out io.Writer) (string, error) {
	var answers [2]string
	for i, question := range []string{"Password: ", "Password again: "} {
		_, _ = fmt.Fprint(out, question)
		typed, err := term.ReadPassword(fd)
		_, _ = fmt.Fprintln(out)
		if err != nil {
			return "", err
		}
		answers[i] = string(typed)
	}
	if answers[0] != answers[1] {
		return "", errors.New("the two passwords differ")
	}
	return answers[0], nil
}

func passwordFromStream(in io.Reader) (string, error) {
	data, err := io.ReadAll(io.LimitReader(in, maxPasswordInput))
	if err != nil {
		return "", err
	}
	password, err := fileio.DecodeSecret(data)
	if err != nil {
		return "", fmt.Errorf("standard input: %w", err)
	}
	if strings.ContainsAny(password, "\r\n") {
		return "", errors.New("standard input holds more than one line; send only the password")
	}
	return password, nil
}

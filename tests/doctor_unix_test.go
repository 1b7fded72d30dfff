//go:build unix

package tests

import (
	"os"
	"path/filepath"
	"syscall"
	"testing"

	. "github.com/latchkey/latchkey/internal/apptest"
)

func TestDoctorFindsWhatItsUserCannotWrite(t *testing.T) {
	t.Parallel()
	folder, err := os.MkdirTemp(binaries, "data")
	Must(t, err)
	chmod := func(name string, mode os.FileMode) { Must(t, os.Chmod(name, mode)) }
	chmod(binaries, 0o711)
	settings, file := map[string]string{"app.data_dir": folder}, filepath.Join(folder, "latchkey.db")
	finds := func(name string) {
		t.Helper()
		p := command(t, settings, "doctor")
		if p.cmd.Dir = folder; os.Geteuid() == 0 { // Root may write anywhere.
			p.cmd.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: 65534, Gid: 65534}}
		}
		p.start().wait(1)
		Contains(t, p.stdout.String(), "✗ database.connection", "cannot write to "+name+":")
	}
	chmod(folder, 0o555)
	finds(folder)

	chmod(folder, 0o777)
	command(t, settings, "migrate").succeeds()
	chmod(file, 0o444)
	finds(file)
	left, err := filepath.Glob(file + "-*")
	Must(t, err)
	Equal(t, "the files that it left", len(left), 0)
}

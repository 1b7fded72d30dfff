//go:build unix

package sqlite

import "golang.org/x/sys/unix"

// mayWrite does not open the file, since closing it would drop the process's locks on it.
func mayWrite(path string) error { return unix.Access(path, unix.W_OK) }

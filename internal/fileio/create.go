package fileio

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
)

// CreateWhole creates a new file that only its owner can read. The file gets its name only
// once it is complete and on disk, so that a partial file is never mistaken for a backup.
func CreateWhole(path string, write func(*os.File) error) error {
	if _, err := os.Lstat(path); err == nil {
		return fmt.Errorf("%s exists; name a new file", path)
	}
	partial, err := os.CreateTemp(filepath.Dir(path), filepath.Base(path)+".partial-*")
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	defer os.Remove(partial.Name())
	if err := errors.Join(write(partial), partial.Sync(), partial.Close()); err != nil {
		return err
	}
	return os.Rename(partial.Name(), path)
}

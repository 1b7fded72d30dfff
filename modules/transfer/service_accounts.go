package transfer

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/latchkey/latchkey/modules/transfer/internal/rowfile"
)

// noteServiceAccount reports whether a row of a realm is a client's own user, and remembers a disabled one.
func (r *realm) noteServiceAccount(row rowfile.Row) bool {
	account := gjson.Parse(row.JSON)
	owner := account.Get("serviceAccountClientId").Str
	named, is := strings.CutPrefix(account.Get("username").Str, "service-account-")
	if owner == "" && (!is || account.Get("email").Str != "" || len(account.Get("credentials").Array()) > 0) {
		return false
	}
	if !flag(account, "enabled", false) && len(r.stopped) < 10*maxColumns {
		r.stopped[strings.ToLower(cmp.Or(owner, named))] = true
	}
	return true
}

// readAccountsBeside reads the other files of a split export, since any of them may disable a client's service account.
func (r *realm) readAccountsBeside(o options) error {
	r.sawEveryAccount = true
	folder, own := filepath.Dir(o.path), filepath.Base(o.path)
	if strings.TrimSuffix(own, ".gz") != r.name+"-realm.json" && !strings.HasPrefix(own, r.name+"-users-") {
		return nil
	}
	entries, err := os.ReadDir(folder)
	for i := 0; i < len(entries) && err == nil; i++ {
		if name := entries[i].Name(); name != own && strings.HasPrefix(name, r.name+"-users-") && strings.HasSuffix(strings.TrimSuffix(name, ".gz"), ".json") {
			err = r.readAccounts(filepath.Join(folder, name), o.encoding)
		}
	}
	return err
}

func (r *realm) readAccounts(path, encoding string) error {
	file, done, err := openFile(path, nil, encoding)
	if err == nil {
		defer done()
		err = file.JSON(func(row rowfile.Row) error {
			r.noteServiceAccount(row)
			return nil
		})
	}
	if err != nil {
		return fmt.Errorf("%s may disable its service account, and cannot be read: %w", path, err)
	}
	return nil
}

package main

import (
	"os"
	"strings"
	"testing"
	"testing/fstest"
)

const public = `package shop
import "example.com/m/internal/store"
type Cart struct { Items map[string][]*store.Item; Wiring store.Plug; hidden store.Secret; Size int }
type Payer interface { Pay() }
type Key struct { ID int }
func Open(name string) {}
`

const private = `package store
type Item struct { Price int }
func (*Item) Maker() Maker { return Maker{} }
type Maker struct { Name string }
type Plug struct { Pins int }
type Secret struct { Code int }
func Helper() {}
`

func loadSample(t *testing.T, from, to string) tree {
	t.Helper()
	files, folder := fstest.MapFS{}, t.TempDir()
	for name, text := range map[string]string{
		"go.mod": "module example.com/m\ngo 1.26\n", "shop/a.go": public, "internal/store/a.go": private, "extra/a.go": "package extra\n",
	} {
		files[name] = &fstest.MapFile{Data: []byte(strings.Replace(text, from, to, 1))}
	}
	if err := os.CopyFS(folder, files); err != nil {
		t.Fatal(err)
	}
	loaded, err := load(folder)
	if err != nil {
		t.Fatal(err)
	}
	return loaded
}

func TestBreaks(t *testing.T) {
	released := loadSample(t, "", "")
	for _, row := range []struct{ from, to, want string }{
		{"func Open", "func Start", "shop: Open: removed"},
		{"name string", "name string, more ...int", "shop: Open: changed from"},
		{"Pay()", "Pay(); Refund()", "shop: Payer.Refund: added"},
		{"ID int", "ID int; Tags []string", "shop: Key: old is comparable, new is not"},
		{"package extra", "package main", "extra: the package is gone"},
		{"Price int", "Price string", "internal/store: Item.Price: changed from int to string (programs reach it through shop.Cart;"},
		{"Item) Maker", "Item) Brand", "internal/store: (*Item).Maker: removed"},
		{"Name string", "", "internal/store: Maker.Name: removed"},

		{"Size int", "Size, Weight int", ""},
		{"Pins int", "", ""},
		{"Code int", "", ""},
		{"func Helper", "func Other", ""},
	} {
		found := breaks(released, loadSample(t, row.from, row.to), []string{"internal/store.Plug"})
		if got := strings.Join(found, "\n"); len(found) != min(len(row.want), 1) || !strings.HasPrefix(got, row.want) {
			t.Errorf("with %q for %q: got %q, want %q", row.to, row.from, got, row.want)
		}
	}
}

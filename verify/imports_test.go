package verify

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

func modulesOf(t *testing.T, arguments ...string) []string {
	t.Helper()
	out, err := exec.Command("go", append([]string{"list", "-deps", "-f", "{{with .Module}}{{.Path}}{{end}}"}, arguments...)...).Output()
	if err != nil {
		t.Fatal(err)
	}
	return slices.Compact(slices.Sorted(slices.Values(strings.Fields(string(out)))))
}

func TestItNeedsOnlyTheJWTAndKeySetLibraries(t *testing.T) {
	t.Parallel()
	allowed := append(modulesOf(t, "github.com/golang-jwt/jwt/v5", "github.com/MicahParks/keyfunc/v3"), "github.com/latchkey/latchkey")
	slices.Sort(allowed)
	if linked := modulesOf(t, "../examples/resource-server"); !slices.Equal(linked, allowed) {
		t.Errorf("a program that imports it links %v, want %v", linked, allowed)
	}
	if downloaded := modulesOf(t, "-test", "."); !slices.Equal(downloaded, allowed) {
		t.Errorf("its tests make such a program's go mod tidy download %v, want %v; put them in ./integration", downloaded, allowed)
	}
}

package tests

import (
	"crypto/sha256"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	. "github.com/latchkey/latchkey/internal/apptest"
)

const modulePath = "github.com/latchkey/latchkey"

func copyFile(t *testing.T, from, to string) {
	t.Helper()
	data, err := os.ReadFile(from)
	Must(t, err)
	Must(t, os.MkdirAll(filepath.Dir(to), 0o750))
	Must(t, os.WriteFile(to, data, 0o600))
}

// publish commits the working tree to a repository of its own as v0.0.1, and returns the
// variables that put that repository behind the module's URL, and give Go a module cache of its own.
func publish(t *testing.T) []string {
	t.Helper()
	git, repository := tool(t, "git"), t.TempDir()
	files, err := exec.Command(git, "-C", "..", "ls-files", "--cached", "--others", "--exclude-standard").Output()
	if err != nil {
		Missing(t, "this is not a git checkout")
	}
	for name := range strings.Lines(string(files)) {
		name = strings.TrimSpace(name)
		if _, err := os.Stat("../" + name); err == nil {
			copyFile(t, "../"+name, filepath.Join(repository, name))
		}
	}
	isolated := []string{"GIT_CONFIG_NOSYSTEM=1", "GIT_CONFIG_GLOBAL=" + WriteFile(t, "gitconfig", fmt.Sprintf(
		"[user]\nname = Test\nemail = test@example.com\n[url %q]\ninsteadOf = https://%s\n", "file://"+filepath.ToSlash(repository), modulePath))}
	for _, args := range []string{"init -q", "add .", "commit -q -m Release", "tag v0.0.1"} {
		cmd := exec.Command(git, strings.Fields(args)...)
		cmd.Dir, cmd.Env = repository, append(os.Environ(), isolated...)
		output(t, cmd)
	}
	cache, proxy, _ := strings.Cut(strings.TrimSpace(output(t, goCommand("go", "env", "GOMODCACHE", "GOPROXY"))), "\n")
	return append(isolated, "GOMODCACHE="+t.TempDir(), "GOFLAGS=-trimpath -modcacherw", "GONOPROXY="+modulePath, "GOSUMDB=off",
		"GOPROXY=file://"+filepath.ToSlash(cache)+"/cache/download,"+proxy)
}

func checkMainJob(t *testing.T, path, version string) *process {
	t.Helper()
	Contains(t, command(t, nil, "version").of(path).succeeds(), "latchkey "+version+" ")
	server := serveWith(SQLite(t), path)
	admin := server.SessionOf(server.Refresh(server.Login("admin").RefreshToken).OK())
	admin.Post("/auth/logout", nil).OK()
	admin.Get("/auth/me").Want(401)
	Contains(t, server.Get("//docs").OK().Body, "swagger-ui.js")
	return server
}

// A module as weedbox writes them, which knows nothing of Latchkey.
const mainWithPlainModule = `package main

import (
	"github.com/latchkey/latchkey/app"
	"github.com/spf13/viper"
	"go.uber.org/fx"
	"go.uber.org/zap"
)

func main() {
	app.Main(app.Modules(), Module("clinic"), fx.Module("greeter", fx.Invoke(func(lc fx.Lifecycle, log *zap.Logger) {
		viper.SetDefault("greeter.word", "Hello")
		lc.Append(fx.StartHook(func() {
			log.Info(viper.GetString("greeter.word") + " " + viper.GetString("greeter.name") + viper.GetString("greeter.mark"))
		}))
	})))
}
`

func TestInstalledAndImportedFromGit(t *testing.T) {
	Full(t)
	t.Parallel()
	if runtime.GOOS == "windows" {
		t.Skip("the paths here are Unix's")
	}
	published, folder := publish(t), t.TempDir()
	goIn := func(folder string, args ...string) {
		t.Helper()
		cmd := goCommand("go", args...)
		cmd.Dir, cmd.Env = folder, slices.Concat(cmd.Env, published, []string{"GOBIN=" + folder})
		output(t, cmd)
	}
	goIn(folder, "install", modulePath+"@v0.0.1")
	checkMainJob(t, filepath.Join(folder, "latchkey"), "v0.0.1")

	folder = t.TempDir()
	Must(t, os.CopyFS(folder, os.DirFS("../examples/clinic")))
	Must(t, os.WriteFile(filepath.Join(folder, "main.go"), []byte(mainWithPlainModule), 0o600))
	goIn(folder, "mod", "init", "example.com/clinic")
	goIn(folder, "get", modulePath+"@v0.0.1")
	goIn(folder, "build", "-mod=mod", ".")
	own, err := os.ReadFile(filepath.Join(folder, "go.mod"))
	Must(t, err)
	Lacks(t, "go.mod", string(own), "replace")
	path := filepath.Join(folder, "clinic")
	checkMainJob(t, path, "v0.0.1").Login("admin").Get("/patients").OK()
	greeter := command(t, SQLite(t).With("greeter.mark=!"), "serve", "--config", WriteFile(t, "c.yaml", "greeter:\n  name: Ada\n"))
	Contains(t, greeter.of(path).start().listen().stderr.String(), "Hello Ada!")
}

func TestReleaseArchive(t *testing.T) {
	Full(t)
	t.Parallel()
	if runtime.GOOS == "windows" {
		t.Skip("the script needs bash")
	}
	dist, name := t.TempDir(), "latchkey_v1.2.3_"+runtime.GOOS+"_"+runtime.GOARCH
	release := goCommand("../scripts/release", "v1.2.3", runtime.GOOS+"/"+runtime.GOARCH)
	release.Env = append(release.Env, "DIST="+dist)
	output(t, release)
	read := func(name string) []byte {
		data, err := os.ReadFile(filepath.Join(dist, name))
		Must(t, err)
		return data
	}
	Equal(t, "the checksums", string(read("SHA256SUMS")), fmt.Sprintf("%x  %s.tar.gz\n", sha256.Sum256(read(name+".tar.gz")), name))
	output(t, exec.Command(tool(t, "tar"), "-C", dist, "-xzf", filepath.Join(dist, name+".tar.gz")))
	Contains(t, string(read(name+"/THIRD_PARTY_LICENSES")), "==== github.com/gin-gonic/gin\n\nThe MIT License")
	checkMainJob(t, filepath.Join(dist, name, "latchkey"), "v1.2.3")
}

// Command bench starts the built server, loads it over loopback, checks every
// answer, and prints its figures beside baselines from the same run.
//
//	go run ./bench -postgres postgres://postgres@127.0.0.1/test -redis redis://127.0.0.1
//
// docs/reference/performance.md describes each suite.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"time"
)

type options struct {
	binary, postgres, redis, strictFile, against, url string
	only                                              []string
	sqlite                                            bool
	step, soak                                        time.Duration
	sessions, users                                   int
}

type suite struct {
	name string
	run  func(*site) error
}

var suites = []suite{
	{"tokens", (*site).tokens}, {"limits", (*site).limits}, {"cold", (*site).cold}, {"crowd", (*site).crowd}, {"create", (*site).create},
	{"refresh", (*site).refresh}, {"provider", (*site).provider}, {"services", (*site).services},
	{"signin", (*site).signIn}, {"strict", (*site).strict}, {"scale", (*site).scale}, {"scim", (*site).scim}, {"soak", (*site).endure},
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := run(ctx, os.Args[1:], os.Stdout)
	if stop(); err != nil && !errors.Is(err, flag.ErrHelp) {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func parse(args []string) (o options, err error) {
	flags := flag.NewFlagSet("bench", flag.ContinueOnError)
	flags.StringVar(&o.binary, "binary", "", "the server to measure (default: build it)")
	flags.BoolVar(&o.sqlite, "sqlite", true, "measure on SQLite")
	flags.StringVar(&o.postgres, "postgres", "", "also measure in a temporary schema of this PostgreSQL, on loopback")
	flags.StringVar(&o.redis, "redis", "", "the Redis of the production set-up, on loopback")
	flags.StringVar(&o.strictFile, "strict", "configs/strict.yaml", "the settings of the suite strict")
	var names []string
	for _, s := range suites {
		names = append(names, s.name)
	}
	only := flags.String("only", strings.Join(names, ","), "the suites to run")
	flags.DurationVar(&o.step, "step", time.Second, "the length of a typical round; each figure is made of at least three")
	flags.DurationVar(&o.soak, "soak", 10*time.Minute, "the length of the soak")
	flags.IntVar(&o.sessions, "sessions", 10_000, "live sessions, each of its own user; the suite crowd has up to fifty times as many")
	flags.IntVar(&o.users, "users", 1_000_000, "users and audit rows at the larger of the two sizes; the suite scim has a tenth")
	flags.StringVar(&o.against, "against", "", "load a running supabase, pocketbase or latchkey in place of the suites")
	flags.StringVar(&o.url, "url", "", "its address, on loopback")
	if err := flags.Parse(args); err != nil {
		return o, err
	}
	o.only = strings.Split(*only, ",")
	for _, name := range o.only {
		if !slices.ContainsFunc(suites, func(s suite) bool { return s.name == name }) {
			return o, fmt.Errorf("there is no suite %q; they are %s", name, flags.Lookup("only").DefValue)
		}
	}
	switch {
	case flags.NArg() > 0:
		err = fmt.Errorf("%q is not a flag", flags.Arg(0))
	case o.sessions < burstSize || o.users < 10*burstSize || o.step <= 0 || o.soak <= 0:
		err = errors.New("-sessions takes at least 100, -users at least 1000, and -step and -soak a time above zero")
	case o.postgres != "":
		_, err = loopback(o.postgres)
	case !o.sqlite:
		err = errors.New("-sqlite=false leaves nothing to measure without -postgres")
	}
	if err == nil && o.redis != "" {
		_, err = loopback(o.redis)
	}
	return o, err
}

func run(ctx context.Context, args []string, out io.Writer) error {
	if spec := os.Getenv(baselineVariable); spec != "" {
		return serveBaselines(ctx, spec)
	}
	if server := os.Getenv(serviceVariable); server != "" {
		return serveService(ctx, server)
	}
	o, err := parse(args)
	if err != nil {
		return err
	}
	r := report{out}
	r.line("%s/%s, %d cores, %s", runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), runtime.Version())
	if o.against != "" {
		return loadOther(ctx, o, r)
	}
	folder, err := os.MkdirTemp("", "latchkey-bench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	if o.binary, err = findBinary(ctx, o.binary, folder); err != nil {
		return err
	}
	for _, postgres := range slices.Compact([]string{"", o.postgres}) {
		if postgres == "" && !o.sqlite {
			continue
		}
		if err := runSuites(&site{ctx: ctx, options: o, report: r, folder: folder, admin: postgres}); err != nil {
			return err
		}
	}
	return nil
}

func runSuites(s *site) error {
	for _, each := range suites {
		if slices.Contains(s.only, each.name) {
			s.heading(s.dialect() + ": " + each.name)
			if err := errors.Join(each.run(s), s.close()); err != nil {
				return fmt.Errorf("%s on %s: %w", each.name, s.dialect(), err)
			}
		}
	}
	return nil
}

// findBinary returns a copy, made as cp does. Linux maps up to 13 MiB more of a file that was written in large pieces, which would count as resident.
func findBinary(ctx context.Context, given, folder string) (string, error) {
	if given == "" {
		given = filepath.Join(folder, "built")
		build := exec.CommandContext(ctx, "go", "build", "-tags", "nomsgpack", "-o", given, "github.com/latchkey/latchkey") //nolint:gosec // The path is a temporary one.
		build.Env = append(os.Environ(), "CGO_ENABLED=0", "GOFLAGS=-trimpath -buildvcs=false")
		if output, err := build.CombinedOutput(); err != nil {
			return "", fmt.Errorf("cannot build the server: %w\n%s", err, output)
		}
	}
	program, err := os.Open(given) //nolint:gosec // Whoever runs this names the binary.
	if err != nil {
		return "", err
	}
	defer program.Close()
	// Windows needs the ending, and nothing else minds it.
	installed, err := os.OpenFile(filepath.Join(folder, "latchkey.exe"), os.O_CREATE|os.O_WRONLY, 0o700) //nolint:gosec // It is a program.
	if err != nil {
		return "", err
	}
	_, err = io.Copy(installed, program)
	return installed.Name(), errors.Join(err, installed.Close())
}

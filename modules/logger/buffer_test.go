package logger

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"go.uber.org/fx/fxtest"
	"go.uber.org/zap"

	"github.com/latchkey/latchkey/internal/traffic"
)

func TestNoLineIsLostOrOvertaken(t *testing.T) {
	file, err := os.Create(filepath.Join(t.TempDir(), "log"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	lifecycle := fxtest.NewLifecycle(t)
	log, err := build(settings{Level: "info", Format: "json"}, file, lifecycle)
	if err != nil {
		t.Fatal(err)
	}
	lifecycle.RequireStart()
	log = log.With(zap.String("module", "test"))
	lines := func() []string {
		text, _ := os.ReadFile(file.Name())
		return strings.SplitAfter(string(text), "}\n")
	}
	want := func(n int, last string) {
		t.Helper()
		if got := lines(); len(got) != n+1 || got[n] != "" || !strings.Contains(got[n-1], last) {
			t.Fatalf("the log has %d lines and not %d, or does not end in %s", len(got)-1, n, last)
		}
	}

	for range 200 {
		log.Info(traffic.AccessLine)
	}
	log.Debug("Unwanted")
	log.Info("Other")
	want(201, "Other")

	log.Info(traffic.AccessLine, zap.String("route", "/quiet"))
	for deadline := time.Now().Add(time.Minute); len(lines()) == 202 && time.Now().Before(deadline); {
		time.Sleep(10 * time.Millisecond)
	}
	want(202, "/quiet")

	log.Info(traffic.AccessLine, zap.String("route", "/last"))
	lifecycle.RequireStop()
	want(203, "/last")
	log.Info(traffic.AccessLine, zap.String("route", "/late"))
	want(204, "/late")
}

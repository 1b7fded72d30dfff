package collector

import (
	"context"
	"runtime"
	"runtime/debug"
	"testing"
	"time"
)

const percent = "/gc/gogc:percent"

func await(t *testing.T, what string, condition func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !condition(); time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("it never came about that " + what)
		}
	}
}

func TestAnOperatorsSettingIsLeftAlone(t *testing.T) {
	defer debug.SetGCPercent(debug.SetGCPercent(usualPercent))
	t.Setenv("GOGC", "100")
	Take(t.Context())()
	if figure(percent) != usualPercent || pacing.Load() {
		t.Error("the pace has been changed")
	}
}

func TestAModulesSettingIsLeftAlone(t *testing.T) {
	defer debug.SetGCPercent(debug.SetGCPercent(usualPercent))
	t.Setenv("GOGC", "")
	started := Take(t.Context())
	debug.SetGCPercent(50)
	started()
	time.Sleep(2 * lookPeriod)
	if figure(percent) != 50 {
		t.Error("the pace has been changed")
	}
}

func TestLargeBuffersAreReused(t *testing.T) {
	defer debug.SetGCPercent(debug.SetGCPercent(usualPercent))
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	t.Setenv("GOGC", "")
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	Take(ctx)()
	await(t, "it sets the pace", pacing.Load)

	const size = 19 << 20
	var most uint64
	for range 20 {
		Large(size, func() {
			buffer := make([]byte, size)
			most = max(most, figure("/memory/classes/heap/objects:bytes"))
			runtime.KeepAlive(buffer)
		})
	}
	if most < size || most >= 3*size {
		t.Errorf("the heap held %d MiB", most>>20)
	}
	stop()
	await(t, "the usual pace is back", func() bool { return !pacing.Load() && figure(percent) == usualPercent })
}

// Package collector paces the garbage collector when the process is Latchkey's own.
//
// Go lets the heap grow by as much as is live, which suits this server badly in both directions. Token checks keep little
// memory, so Go would collect dozens of times a second. Password hashes hold 19 MiB each, which costs a collection nothing
// to scan, and Go would double it. So this package sets the room for garbage by how much a collection has to scan.
package collector

import (
	"context"
	"math"
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync"
	"sync/atomic"
	"time"
)

const (
	roomPerCore = 16 << 20
	// A container may have little memory and still see many cores.
	leastRoom, mostRoom = 32 << 20, 64 << 20

	lookPeriod = 100 * time.Millisecond

	// A process that allocates less than idleBytes in idlePeriod is idle, and gives back its garbage once that is past idleSlack.
	idlePeriod           = 5 * time.Second
	idleBytes, idleSlack = 4 << 20, 1 << 20

	usualPercent, startingPercent = 100, 15
	cycles                        = "/gc/cycles/total:gc-cycles"
)

var (
	pacing atomic.Bool
	// mu is held while the pace is set, and through a collection that [Large] makes.
	mu sync.Mutex
	// room is how much garbage may gather.
	room uint64
	// dropped is the total size of the large buffers that have become garbage since the last collection
	// that [Large] asked for. droppedIn is the number of collections that had run when the latest one did.
	dropped, droppedIn atomic.Uint64
	// usedLarge is true if a large buffer has been requested since the pace was set.
	usedLarge bool
	// cycle is the number of the collection after which the pace was last set.
	cycle uint64
)

// Take controls the collector until ctx ends, unless an operator or the program has set GOGC or GOMEMLIMIT. Until started is called
// it collects often, so that what start-up keeps is packed closely together. started returns the rest of the memory to the system.
func Take(ctx context.Context) (started func()) {
	untouched := func(percent uint64) bool {
		return figure("/gc/gogc:percent") == percent && figure("/gc/gomemlimit:bytes") == math.MaxInt64
	}
	if os.Getenv("GOGC") != "" || !untouched(usualPercent) {
		return debug.FreeOSMemory
	}
	debug.SetGCPercent(startingPercent)
	failed := context.AfterFunc(ctx, func() { debug.SetGCPercent(usualPercent) })
	return func() {
		failed()
		runtime.GC()
		fence := newFence()
		debug.FreeOSMemory()
		if untouched(startingPercent) {
			go func() {
				pace(ctx)
				runtime.KeepAlive(fence)
			}()
		} else if figure("/gc/gogc:percent") == startingPercent { // A module has set a limit.
			debug.SetGCPercent(usualPercent)
		}
	}
}

// newFence returns an object that ends a stretch of free memory which is too short for a password hash,
// and so is left to small objects. Go allocates at the lowest memory address that fits. Without the
// fence, a small object would take part of a hash's freed buffer, and the next hash would need a new one.
func newFence() []byte {
	const stretch, piece = 16 << 20, 64 << 10
	pieces := make([][]byte, stretch/piece)
	for i := range pieces {
		pieces[i] = make([]byte, piece)
	}
	return pieces[len(pieces)-1]
}

// pace checks often, since the percentage that suited one collection may leave far too much room after the next.
func pace(ctx context.Context) {
	mu.Lock()
	pacing.Store(true)
	setPace()
	mu.Unlock()
	const allocatedBytes = "/gc/heap/allocs:bytes"
	allocated, released := figure(allocatedBytes), figure(allocatedBytes)
	for often, seldom := time.Tick(lookPeriod), time.Tick(idlePeriod); ; {
		select {
		case <-ctx.Done():
			mu.Lock()
			defer mu.Unlock()
			pacing.Store(false)
			debug.SetGCPercent(usualPercent)
			return
		case <-often:
			mu.Lock()
			setPace()
			mu.Unlock()
		case <-seldom:
			now := figure(allocatedBytes)
			if now-allocated < idleBytes && now-released > idleSlack {
				debug.FreeOSMemory()
				released = now
			}
			allocated = now
		}
	}
}

// Large runs work, which allocates one buffer of the given size and then drops it. Once such buffers have
// filled the room, Large first waits for a collection, so that one is reused. Go's own collection would
// start only after the next buffer was allocated, and would count those allocated meanwhile as live.
func Large(size uint64, work func()) {
	if pacing.Load() {
		makeRoom()
		defer func() {
			droppedIn.Store(figure(cycles))
			dropped.Add(size)
		}()
	}
	work()
}

func makeRoom() {
	mu.Lock()
	defer mu.Unlock()
	if usedLarge = true; dropped.Load() >= room {
		// A buffer that is dropped from here on may outlast this collection, so it counts toward the next.
		if dropped.Store(0); figure(cycles) < droppedIn.Load()+2 { // Or else a whole collection has passed since the last was dropped.
			runtime.GC()
		}
	}
	setPace()
}

func setPace() {
	if last := figure(cycles); pacing.Load() && (last != cycle || room == 0) {
		cycle, room = last, roomFor(figure("/gc/scan/heap:bytes"), runtime.GOMAXPROCS(0))
		trigger := room
		if usedLarge { // Go's own trigger stays back, or it would come before Large's.
			trigger, usedLarge = 2*room, false
		}
		debug.SetGCPercent(percentFor(figure("/gc/heap/live:bytes"), trigger))
	}
}

func roomFor(scanned uint64, cores int) uint64 {
	return max(scanned, min(max(uint64(cores)*roomPerCore, leastRoom), mostRoom)) //nolint:gosec // There is a core at least.
}

// percentFor allows for Go's least heap, which is 4 MiB at 100 percent and grows with the percentage.
func percentFor(live, room uint64) int {
	return int(max(100*room/max(live, 4<<20), 1)) //nolint:gosec // It is far from overflowing.
}

func figure(name string) uint64 {
	sample := []metrics.Sample{{Name: name}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}

package logger

import (
	"io"
	"sync"
	"time"

	"go.uber.org/zap/zapcore"

	"github.com/latchkey/latchkey/internal/traffic"
)

const (
	// A pipe takes this much in one piece, so no other writer's line lands inside one of ours.
	bufferSize = 4096
	flushAfter = 100 * time.Millisecond
)

// buffer gathers whole lines. Unlike zap's own, it has no goroutine, and does nothing while nothing is logged.
type buffer struct {
	out   io.Writer
	mu    sync.Mutex
	lines []byte
	timer *time.Timer
	// closed is true once the application has stopped, and the process may end before any timer.
	closed bool
}

func (b *buffer) Write(line []byte) (n int, err error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if len(b.lines)+len(line) > bufferSize {
		err = b.flush()
	}
	if b.lines = append(b.lines, line...); b.closed {
		err = b.flush()
	} else if b.timer == nil {
		b.timer = time.AfterFunc(flushAfter, func() {
			b.mu.Lock()
			defer b.mu.Unlock()
			b.timer = nil
			_ = b.flush() // There is nowhere to report it.
		})
	}
	return len(line), err
}

// Sync writes what has been gathered.
func (b *buffer) Sync() error {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.flush()
}

func (b *buffer) close() {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.closed = true
	_ = b.flush() // There is nowhere to report it.
}

func (b *buffer) flush() error {
	if len(b.lines) == 0 {
		return nil
	}
	_, err := b.out.Write(b.lines)
	b.lines = b.lines[:0]
	return err
}

// promptCore leaves only access log lines in its buffer, and flushes any other line at once, since it may be the last before a crash.
type promptCore struct{ zapcore.Core }

func (c promptCore) With(fields []zapcore.Field) zapcore.Core { return promptCore{c.Core.With(fields)} }

func (c promptCore) Check(entry zapcore.Entry, checked *zapcore.CheckedEntry) *zapcore.CheckedEntry {
	if c.Enabled(entry.Level) {
		return checked.AddCore(entry, c)
	}
	return checked
}

func (c promptCore) Write(entry zapcore.Entry, fields []zapcore.Field) error {
	if err := c.Core.Write(entry, fields); err != nil || entry.Message == traffic.AccessLine {
		return err
	}
	return c.Sync()
}

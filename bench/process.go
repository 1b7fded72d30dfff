package main

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"strings"
	"sync"
	"time"
)

// process is a running server, Latchkey or the baselines.
type process struct {
	cmd *exec.Cmd
	url string
	log complaints
}

// complaints reads a process's log, as a container's runtime does, and keeps the start of what is not its access log.
type complaints struct {
	mu   sync.Mutex
	kept []byte
}

func (c *complaints) Write(data []byte) (int, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for line := range bytes.Lines(data) {
		if len(c.kept) < 1<<20 && !bytes.HasPrefix(line, []byte(`{"level":"info"`)) {
			c.kept = append(c.kept, line...)
		}
	}
	return len(data), nil
}

func (c *complaints) String() string {
	c.mu.Lock()
	defer c.mu.Unlock()
	return string(c.kept)
}

func start(cmd *exec.Cmd) (*process, error) {
	p := &process{cmd: cmd}
	cmd.Stderr = &p.log
	stdout, err := cmd.StdoutPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		return nil, err
	}
	for lines := bufio.NewScanner(stdout); lines.Scan(); {
		if _, address, found := strings.Cut(lines.Text(), " is listening on "); found {
			p.url = address
			go func() { _, _ = io.Copy(io.Discard, stdout) }() // Mail is printed there.
			return p, nil
		}
	}
	return nil, fmt.Errorf("the server did not start: %w\n%s", cmd.Wait(), &p.log)
}

func (p *process) stop() {
	if p.cmd.Process.Signal(os.Interrupt) != nil {
		_ = p.cmd.Process.Kill()
	}
	_ = p.cmd.Wait()
}

// The fields of Linux's /proc/PID/status. The first two count the binary's own pages too.
const (
	residentMemory = "VmRSS:"
	peakMemory     = "VmHWM:"
	ownMemory      = "RssAnon:"
)

// memory returns MiB, or NaN where the system does not say.
func (p *process) memory(field string) float64 {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", p.cmd.Process.Pid))
	_, rest, _ := strings.Cut(string(status), field)
	var kib float64
	if _, err := fmt.Sscan(rest, &kib); err != nil {
		return math.NaN()
	}
	return kib / 1024
}

// runWatched runs a command to its end, and returns its peak memory as last seen.
func runWatched(cmd *exec.Cmd) (peak float64, err error) {
	p := &process{cmd: cmd}
	cmd.Stderr = &p.log
	if err := cmd.Start(); err != nil {
		return 0, err
	}
	done := make(chan error)
	go func() { done <- cmd.Wait() }()
	for peak = math.NaN(); ; {
		select {
		case err := <-done:
			if err != nil {
				err = fmt.Errorf("%w: %.2000s", err, &p.log)
			}
			return peak, err
		case <-time.After(20 * time.Millisecond):
			if seen := p.memory(peakMemory); !math.IsNaN(seen) {
				peak = seen
			}
		}
	}
}

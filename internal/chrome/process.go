package chrome

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"time"
)

const (
	keptLines   = 40
	keptPerLine = 1000
)

// A process is one launch of Chrome, with all its children.
type process struct {
	url     string
	cmd     *exec.Cmd
	profile string // to be removed; empty if it is the user's
	kill    func()
	exited  chan struct{} // the main process has ended, and the rest has been killed
	pipe    *os.File
	drained chan struct{} // nothing holds Chrome's output any more, so the whole tree has ended

	mu     sync.Mutex
	output []string
}

// launch starts Chrome and waits until it listens.
func launch(ctx context.Context, r *recipe, h home, g *guard) (*process, error) {
	p := &process{exited: make(chan struct{}), drained: make(chan struct{})}
	temp, err := h.temp()
	if err == nil && r.profile == "" {
		p.profile, err = os.MkdirTemp(string(h), "profile-")
	}
	if err != nil {
		return nil, fmt.Errorf("could not make Chrome's profile: %w", err)
	}
	p.cmd = r.command(cmp.Or(r.profile, p.profile), temp)
	forward := r.forward(p.cmd)
	pipe, childEnd, err := os.Pipe()
	if err != nil {
		return nil, explain(*r, err, nil)
	}
	p.pipe, p.cmd.Stdout, p.cmd.Stderr = pipe, childEnd, childEnd
	err = g.start(p.cmd)
	_ = childEnd.Close()
	if err != nil {
		_ = pipe.Close()
		return nil, explain(*r, err, nil)
	}
	p.kill = sync.OnceFunc(func() { g.kill(p.cmd) })
	go func() {
		_ = p.cmd.Wait()
		p.kill()
		close(p.exited)
	}()
	listening := make(chan string, 1)
	go p.read(forward, listening)

	timeout := time.NewTimer(r.Timeout)
	defer timeout.Stop()
	select {
	case p.url = <-listening:
		if p.url != "" {
			return p, nil
		}
		err = fmt.Errorf("it could not listen on the debugging port %s", r.port)
	case <-p.exited:
		err = fmt.Errorf("it ended before it was ready (%s)", p.cmd.ProcessState)
	case <-timeout.C:
		err = fmt.Errorf("it was not ready after %s (chromedp.WSURLReadTimeout sets this limit)", r.Timeout)
	case <-ctx.Done():
		p.stop()
		return nil, fmt.Errorf("gave up starting Chrome: %w", context.Cause(ctx))
	}
	p.stop()
	p.mu.Lock()
	defer p.mu.Unlock()
	return nil, explain(*r, err, p.output)
}

// read consumes Chrome's output to its end. It sends the debugging URL, or "" if there will be none.
func (p *process) read(forward []io.Writer, listening chan<- string) {
	defer close(p.drained)
	lines := bufio.NewReader(p.pipe)
	for starting := true; ; {
		chunk, err := lines.ReadSlice('\n')
		if len(chunk) > 0 {
			for _, w := range forward {
				_, _ = w.Write(chunk)
			}
		}
		if line := strings.TrimSpace(string(chunk)); starting && line != "" {
			p.keep(line)
			if _, url, ok := strings.Cut(line, "DevTools listening on "); ok || strings.Contains(line, "Cannot start http server for devtools") {
				listening <- url
				starting = false
			}
		}
		if err != nil && !errors.Is(err, bufio.ErrBufferFull) {
			return
		}
	}
}

// keep remembers the first and the last lines: a fatal message often comes before a long stack trace.
func (p *process) keep(line string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if len(p.output) == keptLines {
		p.output = slices.Replace(p.output, keptLines/2, keptLines/2+2, "...")
	}
	p.output = append(p.output, line[:min(len(line), keptPerLine)])
}

// stop kills the tree, waits briefly for it to go, and removes the profile.
func (p *process) stop() {
	p.kill()
	ctx, cancel := context.WithTimeout(context.Background(), time.Second)
	defer cancel()
	for _, done := range []chan struct{}{p.exited, p.drained} {
		select {
		case <-done:
		case <-ctx.Done():
		}
	}
	_ = p.pipe.Close()
	if p.profile != "" {
		removeAll(p.profile)
	}
}

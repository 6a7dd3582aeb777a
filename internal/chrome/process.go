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

var errPortTaken = errors.New("it could not listen on the debugging port")

// A process is one launch of Chrome, with all its children.
type process struct {
	url     string
	network Network
	cmd     *exec.Cmd
	profile string // to be removed; empty if it is the user's
	kill    func()
	exited  chan struct{} // the main process has ended, and the rest has been killed
	pipe    *os.File
	drained chan struct{} // the output pipe has no writer left, so every process of the tree has ended

	mu     sync.Mutex
	output []string
}

// launch starts Chrome and waits until it listens.
func launch(ctx context.Context, cfg *launchConfig, d runDir, w *watchdog) (*process, error) {
	p := &process{exited: make(chan struct{}), drained: make(chan struct{})}
	temp, err := d.temp()
	if err == nil && cfg.profile == "" {
		p.profile, err = os.MkdirTemp(string(d), "profile-")
	}
	if err == nil && !cfg.Binary.Shell {
		err = writePreferences(cmp.Or(cfg.profile, p.profile))
	}
	if err != nil {
		return nil, fmt.Errorf("could not make Chrome's profile: %w", err)
	}
	p.cmd = cfg.command(cmp.Or(cfg.profile, p.profile), temp)
	if p.network, err = prepareNetwork(p.cmd); err != nil {
		return nil, fmt.Errorf("could not make a key for Chrome to trust: %w", err)
	}
	outputWriters := cfg.outputWriters(p.cmd)
	pipe, childEnd, err := os.Pipe()
	if err != nil {
		return nil, fmt.Errorf("could not make a pipe for Chrome's output: %w", err)
	}
	p.pipe, p.cmd.Stdout, p.cmd.Stderr = pipe, childEnd, childEnd
	err = w.start(p.cmd)
	_ = childEnd.Close()
	if err != nil {
		_ = pipe.Close()
		p.removeProfile()
		return nil, &launchError{binary: cfg.Binary, cause: explainExec(p.cmd.Path, err)}
	}
	p.kill = sync.OnceFunc(func() { w.kill(p.cmd) })
	go func() {
		_ = p.cmd.Wait()
		p.kill()
		close(p.exited)
	}()
	listening := make(chan string, 1)
	go p.read(outputWriters, listening)

	timeout := time.NewTimer(cfg.Timeout)
	defer timeout.Stop()
	select {
	case p.url = <-listening:
		if p.url != "" {
			return p, nil
		}
		err = fmt.Errorf("%w %s", errPortTaken, cfg.port)
	case <-p.exited:
		err = fmt.Errorf("it ended before it was ready (%s)", p.cmd.ProcessState)
	case <-timeout.C:
		err = fmt.Errorf("it was not ready after %s (chromedp.WSURLReadTimeout sets this limit)", cfg.Timeout)
	case <-ctx.Done():
		p.stop()
		return nil, fmt.Errorf("gave up starting Chrome: %w", context.Cause(ctx))
	}
	p.stop()
	p.mu.Lock()
	defer p.mu.Unlock()
	return nil, &launchError{binary: cfg.Binary, cause: err, output: p.output}
}

// read consumes Chrome's output to its end. It sends the debugging URL, or "" if there will be none.
func (p *process) read(outputWriters []io.Writer, listening chan<- string) {
	defer close(p.drained)
	lines := bufio.NewReader(p.pipe)
	for starting := true; ; {
		chunk, err := lines.ReadSlice('\n')
		if len(chunk) > 0 {
			for _, w := range outputWriters {
				_, _ = w.Write(chunk)
			}
		}
		if line := strings.TrimSpace(string(chunk)); starting && line != "" {
			p.keepLine(line)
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

// keepLine saves a line for the launch error. Of a long output it keeps the first and the last lines: a
// fatal message often comes before a long stack trace.
func (p *process) keepLine(line string) {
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
	p.removeProfile()
}

func (p *process) removeProfile() {
	if p.profile != "" {
		removeAll(p.profile)
	}
}

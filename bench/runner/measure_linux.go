package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"time"

	"golang.org/x/sys/unix"
)

const (
	samplePause = 40 * time.Millisecond
	// lingering is how long a process may outlive the command before the run fails.
	lingering = 10 * time.Second
	clockTick = 10 * time.Millisecond // the unit of /proc/PID/stat
)

// measure runs a command until all its descendants have ended. As a subreaper, this process inherits
// those that lose their parent, such as the children of a killed Chrome, so their CPU time counts
// too. It must have no other child meanwhile.
func measure(ctx context.Context, cmd *exec.Cmd, memory bool) (usage, error) {
	var used usage
	if err := unix.Prctl(unix.PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0); err != nil {
		return used, err
	}
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	began := time.Now()
	if err := cmd.Start(); err != nil {
		return used, err
	}
	defer func() { _ = cmd.Process.Release() }()

	ended, watched := make(chan struct{}), make(chan usage)
	go func() { watched <- watch(ctx, ended, memory) }()
	var failure error
	for {
		var status unix.WaitStatus
		var rusage unix.Rusage
		pid, err := unix.Wait4(-1, &status, 0, &rusage)
		if errors.Is(err, unix.EINTR) {
			continue
		} else if err != nil { // No child is left.
			break
		}
		used.cpu += time.Duration(rusage.Utime.Nano() + rusage.Stime.Nano())
		if pid == cmd.Process.Pid {
			used.wall = time.Since(began)
			if status != 0 {
				failure = fmt.Errorf("exit status %d", status.ExitStatus())
			}
			defer time.AfterFunc(lingering, func() { cancel(errors.New("it left processes running")) }).Stop()
		}
	}
	close(ended)
	sampled := <-watched
	used.memory = sampled.memory
	// The kernel does not report the CPU time of a child whose parent ignores SIGCHLD. The samples do
	// include it, so a higher sampled total means that the count is incomplete.
	if failure == nil && sampled.cpu > used.cpu*105/100 {
		failure = fmt.Errorf("the processes showed %s of CPU time, but only %s was counted", sampled.cpu, used.cpu)
	}
	return used, errors.Join(context.Cause(ctx), failure)
}

// watch waits for the process tree to end and, if memory is true, samples its usage meanwhile. If ctx
// ends first, it kills the remaining processes.
func watch(ctx context.Context, ended <-chan struct{}, memory bool) usage {
	var seen usage
	cpu := map[int]time.Duration{}
	for {
		select {
		case <-ended:
			return seen
		case <-time.After(samplePause):
		}
		if ctx.Err() != nil {
			for _, p := range descendants() {
				_ = unix.Kill(p.pid, unix.SIGKILL)
			}
		} else if memory {
			var total int64
			for _, p := range descendants() {
				total += pss(p.pid)
				seen.cpu += p.cpu - cpu[p.pid]
				cpu[p.pid] = p.cpu
			}
			seen.memory = max(seen.memory, total)
		}
	}
}

type process struct {
	pid int
	cpu time.Duration
}

// descendants lists every process below this one.
func descendants() []process {
	entries, _ := os.ReadDir("/proc")
	children := map[int][]process{}
	for _, entry := range entries {
		pid, err := strconv.Atoi(entry.Name())
		if err != nil {
			continue
		}
		stat, _ := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
		fields := strings.Fields(string(stat[strings.LastIndexByte(string(stat), ')')+1:]))
		if len(fields) < 13 { // The process has just ended.
			continue
		}
		parent, _ := strconv.Atoi(fields[1])
		user, _ := strconv.Atoi(fields[11])
		system, _ := strconv.Atoi(fields[12])
		children[parent] = append(children[parent], process{pid, time.Duration(user+system) * clockTick})
	}
	tree := children[os.Getpid()]
	for n := 0; n < len(tree); n++ {
		tree = append(tree, children[tree[n].pid]...)
	}
	return tree
}

// pss is a process's memory in bytes, with each shared page divided among the processes that share it.
func pss(pid int) int64 {
	rollup, _ := os.ReadFile(fmt.Sprintf("/proc/%d/smaps_rollup", pid))
	return kibibytes(string(rollup), "\nPss:") << 10
}

//go:build unix

package biloba_fixture_test

import "syscall"

func requestProgressReport(run *childRun) { run.Signal(syscall.SIGUSR1) }

//go:build !linux

package main

import (
	"context"
	"errors"
	"os/exec"
)

func measure(context.Context, *exec.Cmd, bool) (usage, error) {
	return usage{}, errors.New("measuring a process tree needs Linux; go test ./steps -bench . works anywhere")
}

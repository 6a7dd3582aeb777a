// Package shell names the one browser that every tool in the benchmark runs.
package shell

import (
	"errors"
	"os"
	"os/exec"
)

// Path is BILOBA_CHROME, or else the headless shell on the PATH. Nothing is ever downloaded.
func Path() (string, error) {
	if named := os.Getenv("BILOBA_CHROME"); named != "" {
		return exec.LookPath(named)
	}
	for _, name := range []string{"chromium-headless-shell", "chrome-headless-shell"} {
		if path, err := exec.LookPath(name); err == nil {
			return path, nil
		}
	}
	return "", errors.New("no headless shell is on the PATH: install one, or set BILOBA_CHROME to its path")
}

package chrome

import (
	"cmp"
	"context"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
)

const (
	portFlag    = "--remote-debugging-port="
	profileFlag = "--user-data-dir="
)

// A command is the part of an exec.Cmd that can be sent to another process as JSON.
type command struct {
	Path, Dir string
	Args, Env []string
}

// command builds the command for one launch. It records in cfg what the user's ModifyCmdFunc made of it, so
// that another process, which cannot call that function, can start the same Chrome.
func (cfg *launchConfig) command(profile, temp string) *exec.Cmd {
	port := cmp.Or(cfg.port, "0")
	args := append(slices.Clone(cfg.Args), portFlag+port, profileFlag+profile)
	if !cfg.Binary.Shell { // The shell opens no tab of its own. A full browser's would be the new-tab page, which uses the network.
		args = append(args, "about:blank")
	}
	// The context is never cancelled, but it lets a ModifyCmdFunc set cmd.Cancel as it can with chromedp.
	cmd := exec.CommandContext(context.Background(), cfg.Binary.Path, args...)
	var inherited []string
	if !cfg.NoInheritEnv {
		inherited = os.Environ()
	}
	if cfg.modify != nil {
		cfg.modify(cmd)
		// Such a function often copies the whole environment into cmd.Env. The copies are dropped, or the
		// inherited TMPDIR would override the one below and put Chrome's files outside the run's folder.
		cmd.Env = slices.DeleteFunc(slices.Clone(cmd.Env), func(v string) bool { return slices.Contains(inherited, v) })
		cfg.Modified = &command{Path: cmd.Path, Dir: cmd.Dir, Args: cmd.Args, Env: cmd.Env}
	} else if m := cfg.Modified; m != nil {
		cmd.Path, cmd.Dir, cmd.Args, cmd.Env = m.Path, m.Dir, slices.Clone(m.Args), m.Env
		replaceFlag(cmd.Args, portFlag, port)
		replaceFlag(cmd.Args, profileFlag, profile)
	}
	own := []string{"TMPDIR=" + temp, "MAC_CHROMIUM_TMPDIR=" + temp, "TMP=" + temp, "TEMP=" + temp}
	cmd.Env = slices.Concat(inherited, own, cmd.Env, cfg.Env)
	return cmd
}

func replaceFlag(args []string, flag, value string) {
	for n, arg := range args {
		if strings.HasPrefix(arg, flag) {
			args[n] = flag + value
		}
	}
}

// outputWriters lists the user's writers for Chrome's output. Biloba copies the output to them, so that
// Chrome never holds the test's own stdout or stderr open.
func (cfg *launchConfig) outputWriters(cmd *exec.Cmd) []io.Writer {
	return slices.DeleteFunc([]io.Writer{cfg.output, cmp.Or(cmd.Stderr, cmd.Stdout)}, func(w io.Writer) bool { return w == nil })
}

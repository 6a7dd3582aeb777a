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

// A command is the part of an exec.Cmd that another process can repeat.
type command struct {
	Path, Dir string
	Args, Env []string
}

// command builds one launch's command, and records in r what a ModifyCmdFunc did to it.
func (r *recipe) command(profile, temp string) *exec.Cmd {
	port := cmp.Or(r.port, "0")
	args := append(slices.Clone(r.Args), portFlag+port, profileFlag+profile)
	if !r.Binary.Shell { // The shell opens no tab of its own. A full browser's would be the new-tab page, which uses the network.
		args = append(args, "about:blank")
	}
	// The context is never cancelled, but it lets a ModifyCmdFunc set cmd.Cancel as it can with chromedp.
	cmd := exec.CommandContext(context.Background(), r.Binary.Path, args...)
	var inherited []string
	if !r.NoInheritEnv {
		inherited = os.Environ()
	}
	if r.modify != nil {
		r.modify(cmd)
		// It often passes on the whole environment, whose TMPDIR must not take Chrome's files out of its home.
		cmd.Env = slices.DeleteFunc(slices.Clone(cmd.Env), func(v string) bool { return slices.Contains(inherited, v) })
		r.Modified = &command{Path: cmd.Path, Dir: cmd.Dir, Args: cmd.Args, Env: cmd.Env}
	} else if m := r.Modified; m != nil {
		cmd.Path, cmd.Dir, cmd.Args, cmd.Env = m.Path, m.Dir, slices.Clone(m.Args), m.Env
		replaceFlag(cmd.Args, portFlag, port)
		replaceFlag(cmd.Args, profileFlag, profile)
	}
	own := []string{"TMPDIR=" + temp, "MAC_CHROMIUM_TMPDIR=" + temp, "TMP=" + temp, "TEMP=" + temp}
	cmd.Env = slices.Concat(inherited, own, cmd.Env, r.Env)
	return cmd
}

func replaceFlag(args []string, flag, value string) {
	for n, arg := range args {
		if strings.HasPrefix(arg, flag) {
			args[n] = flag + value
		}
	}
}

// forward lists the writers that asked for Chrome's output. They get a copy: Chrome never holds the test's own.
func (r *recipe) forward(cmd *exec.Cmd) []io.Writer {
	return slices.DeleteFunc([]io.Writer{r.output, cmp.Or(cmd.Stderr, cmd.Stdout)}, func(w io.Writer) bool { return w == nil })
}

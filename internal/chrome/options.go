package chrome

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/onsi/biloba/internal/chromedphook"
	"github.com/onsi/biloba/internal/coverage"
	"github.com/onsi/biloba/internal/env"
)

// A launchConfig has everything needed to start the same Chrome again. Its exported fields are sent to
// other processes in the ticket.
type launchConfig struct {
	Binary        Binary
	Args          []string // without the profile and the port
	Env           []string
	NoInheritEnv  bool
	Timeout       time.Duration
	Width, Height int
	Headed        bool
	Modified      *command // the command after modify, for processes that cannot call it

	profile string // the user's user-data-dir, or empty
	port    string
	modify  func(*exec.Cmd)
	output  io.Writer

	progress io.Writer // hears of a download, and of a browser that cannot start; may be nil
	mayFetch bool      // a download may take the place of browsers that cannot start
}

// readOptions applies the user's options on top of Biloba's default flags and start-up timeout.
func readOptions(opts []chromedp.ExecAllocatorOption) (chromedphook.Settings, error) {
	if n := slices.IndexFunc(opts, func(o chromedp.ExecAllocatorOption) bool { return o == nil }); n >= 0 {
		return chromedphook.Settings{}, fmt.Errorf("option %d for Chrome is nil", n+1)
	}
	return chromedphook.ReadOptions(defaultFlags, startTimeout, opts)
}

// A flagList is Chrome's command-line flags, in order. Each name is in it at most once.
type flagList []chromedphook.Flag

func (l flagList) index(name string) int {
	return slices.IndexFunc(l, func(f chromedphook.Flag) bool { return f.Name == name })
}

// value returns a flag's value, or nil if it is not set.
func (l flagList) value(name string) any {
	if n := l.index(name); n >= 0 {
		return l[n].Value
	}
	return nil
}

// text returns a flag's value if that is a string.
func (l flagList) text(name string) string {
	value, _ := l.value(name).(string)
	return value
}

// set gives a flag a value. A flag that is already set keeps its place.
func (l *flagList) set(name string, value any) {
	l.setDefault(name, value)
	(*l)[l.index(name)].Value = value
}

// setDefault adds a flag unless it is already set.
func (l *flagList) setDefault(name string, value any) {
	if l.index(name) < 0 {
		*l = append(*l, flag(name, value))
	}
}

func flag(name string, value any) chromedphook.Flag {
	return chromedphook.Flag{Name: name, Value: value}
}

// newLaunchConfig turns options and the environment into a launchConfig. Its Binary holds only the path given to ExecPath.
func newLaunchConfig(opts []chromedp.ExecAllocatorOption) (launchConfig, error) {
	interactive, err := env.Bool("BILOBA_INTERACTIVE")
	if err != nil {
		return launchConfig{}, err
	}
	noSandbox, err := env.Bool("BILOBA_NO_SANDBOX")
	if err != nil {
		return launchConfig{}, err
	}
	s, err := readOptions(opts)
	if err != nil {
		return launchConfig{}, err
	}
	flags := flagList(s.Flags)
	cfg := launchConfig{
		Binary: Binary{Path: s.ExecPath}, Env: s.Env, NoInheritEnv: s.NoInheritEnv, Timeout: s.StartTimeout,
		Headed:  interactive || flags.value("headless") == nil || flags.value("headless") == false,
		profile: flags.text("user-data-dir"), port: flags.text("remote-debugging-port"), modify: s.ModifyCmd, output: s.Output,
	}
	if cfg.Width, cfg.Height, err = parseSize(flags.value("window-size")); err != nil {
		return launchConfig{}, err
	}
	if cfg.Headed {
		flags.set("headless", false)
	} else {
		for _, f := range headlessFlags {
			flags.setDefault(f.Name, f.Value)
		}
	}
	if noSandbox {
		flags.set("no-sandbox", true)
	} else if os.Geteuid() == 0 {
		flags.setDefault("no-sandbox", true) // Chrome refuses to sandbox root
	}
	if coverage.Enabled() {
		flags.setDefault("v8-cache-options", "none") // V8 counts no blocks in code that it has from its cache
	}
	flags.mergeFeatures("disable-features", disabledFeatures)
	flags.mergeFeatures("enable-features", enabledFeatures())
	cfg.Args, err = flags.args()
	return cfg, err
}

// args returns the flags as command-line arguments.
func (l flagList) args() ([]string, error) {
	var args []string
	for _, f := range l {
		name := f.Name
		arg := "--" + name
		switch value := f.Value.(type) {
		case string:
			arg += "=" + value
		case bool:
			if !value {
				continue
			}
		default:
			return nil, fmt.Errorf("chromedp.Flag(%q, %v): the value must be a string or a bool, not %T", name, value, value)
		}
		// Each launch chooses its profile and port, and a pipe cannot be shared between processes.
		if name != "user-data-dir" && name != "remote-debugging-port" && name != "remote-debugging-pipe" {
			args = append(args, arg)
		}
	}
	return args, nil
}

// parseSize reads the value of the window-size flag, such as "1024,768" or "1024x768".
func parseSize(value any) (width, height int, err error) {
	if value == false {
		return 1024, 768, nil
	}
	text := fmt.Sprint(value)
	w, h, _ := strings.Cut(strings.Replace(text, "x", ",", 1), ",")
	width, errW := strconv.Atoi(strings.TrimSpace(w))
	height, errH := strconv.Atoi(strings.TrimSpace(h))
	if errW != nil || errH != nil || width <= 0 || height <= 0 {
		return 0, 0, fmt.Errorf("the window size %q is not a positive width and height, such as 1024,768", text)
	}
	return width, height, nil
}

package chrome

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/onsi/biloba/internal/env"
)

// A recipe is all that it takes to start the same Chrome again. Its exported fields reach other processes.
type recipe struct {
	Binary        Binary
	Args          []string // without the profile and the port
	Env           []string
	NoInheritEnv  bool
	Timeout       time.Duration
	Width, Height int
	Headed        bool
	Modified      *command // what modify made of the command: a func cannot reach other processes

	profile string // the user's own, or empty
	port    string
	modify  func(*exec.Cmd)
	output  io.Writer
}

// allocator is a copy of the fields that options set on a chromedp.ExecAllocator.
type allocator struct {
	execPath     string
	flags        map[string]any
	order        []string
	env          []string
	noInheritEnv bool
	timeout      time.Duration
	modify       func(*exec.Cmd)
	output       io.Writer
}

// readOptions applies opts to a real allocator that never starts. chromedp has no getters, hence the reflection.
func readOptions(opts []chromedp.ExecAllocatorOption) (a allocator, err error) {
	read := func(from *chromedp.ExecAllocator) {
		err = errors.Join(
			readField(from, "execPath", &a.execPath),
			readField(from, "initFlags", &a.flags),
			readField(from, "flagOrder", &a.order),
			readField(from, "initEnv", &a.env),
			readField(from, "noInheritEnv", &a.noInheritEnv),
			readField(from, "wsURLReadTimeout", &a.timeout),
			readField(from, "modifyCmdFunc", &a.modify),
			readField(from, "combinedOutputWriter", &a.output),
		)
	}
	if n := slices.IndexFunc(opts, func(o chromedp.ExecAllocatorOption) bool { return o == nil }); n >= 0 {
		return a, fmt.Errorf("option %d for Chrome is nil", n+1)
	}
	_, cancel := chromedp.NewExecAllocator(context.Background(), slices.Concat(defaults, opts, []chromedp.ExecAllocatorOption{read})...)
	cancel()
	return a, err
}

func readField[T any](from *chromedp.ExecAllocator, name string, into *T) error {
	field := reflect.ValueOf(from).Elem().FieldByName(name)
	if !field.IsValid() || field.Type() != reflect.TypeFor[T]() {
		return fmt.Errorf("this version of chromedp is not supported (its ExecAllocator has no %s of type %s): use v0.24", name, reflect.TypeFor[T]())
	}
	*into = *(*T)(field.Addr().UnsafePointer())
	return nil
}

func (a *allocator) set(name string, value any) {
	if _, ok := a.flags[name]; !ok {
		a.order = append(a.order, name)
	}
	a.flags[name] = value
}

func (a *allocator) setDefault(name string, value any) {
	if _, ok := a.flags[name]; !ok {
		a.set(name, value)
	}
}

func (a *allocator) text(name string) string {
	value, _ := a.flags[name].(string)
	return value
}

// newRecipe turns options and the environment into a recipe. Its Binary holds only the path given to ExecPath.
func newRecipe(opts []chromedp.ExecAllocatorOption) (recipe, error) {
	interactive, err := env.Bool("BILOBA_INTERACTIVE")
	if err != nil {
		return recipe{}, err
	}
	a, err := readOptions(opts)
	if err != nil {
		return recipe{}, err
	}
	r := recipe{
		Binary: Binary{Path: a.execPath}, Env: a.env, NoInheritEnv: a.noInheritEnv, Timeout: a.timeout,
		Headed:  interactive || a.flags["headless"] == nil || a.flags["headless"] == false,
		profile: a.text("user-data-dir"), port: a.text("remote-debugging-port"), modify: a.modify, output: a.output,
	}
	if r.Width, r.Height, err = parseSize(a.flags["window-size"]); err != nil {
		return recipe{}, err
	}
	if r.Headed {
		a.set("headless", false)
	} else {
		for _, flag := range headlessDefaults {
			a.setDefault(flag.name, flag.value)
		}
	}
	if os.Geteuid() == 0 {
		a.setDefault("no-sandbox", true) // Chrome refuses to sandbox root
	}
	a.mergeFeatures("disable-features", disabledFeatures)
	a.mergeFeatures("enable-features", enabledFeatures())
	r.Args, err = a.args()
	return r, err
}

func (a *allocator) args() ([]string, error) {
	var args []string
	for _, name := range a.order {
		arg := "--" + name
		switch value := a.flags[name].(type) {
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

func parseSize(flag any) (width, height int, err error) {
	if flag == false {
		return 1024, 768, nil
	}
	text := fmt.Sprint(flag)
	w, h, _ := strings.Cut(strings.Replace(text, "x", ",", 1), ",")
	width, errW := strconv.Atoi(strings.TrimSpace(w))
	height, errH := strconv.Atoi(strings.TrimSpace(h))
	if errW != nil || errH != nil || width <= 0 || height <= 0 {
		return 0, 0, fmt.Errorf("the window size %q is not a positive width and height, such as 1024,768", text)
	}
	return width, height, nil
}

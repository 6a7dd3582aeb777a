package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/signal"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"

	"github.com/onsi/biloba/internal/drive"
	"github.com/onsi/biloba/internal/record"
	"github.com/onsi/biloba/internal/text"
)

func init() {
	register(command{name: "record", summary: "write what you do in a window as a spec", run: runRecord, usage: `Usage: biloba record [flags] URL

Opens URL in a window, and writes what you do there as a Ginkgo spec or an
ordinary Go test. A toolbar adds checks. Finish there, close the window or press
^C. The spec is then replayed against the same app, plain and shaken.
No file is overwritten, and passwords become environment variables.

Examples:
  biloba record localhost:8080
  biloba record -o e2e/checkout_test.go --state login.json http://localhost:8080/cart`})
}

const defaultRecording = "recorded_test.go"

func runRecord(args []string, stdout, stderr io.Writer) int {
	flags := newFlagSet("record")
	output := flags.String("o", "", "the new `file` to write (default "+defaultRecording+", with a number if that exists)")
	kind := flags.String("style", "", "ginkgo or test, the `kind` of spec (default what the package has, or else ginkgo)")
	state := flags.String("state", "", "a `file` with the JSON of a saved state, to start logged in")
	noReplay := flags.Bool("no-replay", false, "do not run the spec afterwards")
	rest, code, ok := parseFlags(flags, args, stdout, stderr)
	switch {
	case !ok:
		return code
	case len(rest) != 1:
		return usageError(stderr, "record", "name one URL, such as http://localhost:8080")
	case *kind != "" && *kind != "ginkgo" && *kind != "test":
		return usageError(stderr, "record", "--style is ginkgo or test, not %q", *kind)
	case *output != "" && (!strings.HasSuffix(*output, "_test.go") || strings.ContainsAny(filepath.Base(*output)[:1], "._")):
		return usageError(stderr, "record", "Go would not run %q as a test: the name must end in _test.go, and start with neither . nor _", *output)
	}
	address, err := drive.Address(rest[0])
	if err != nil {
		return usageError(stderr, "record", "%v", err)
	}
	job := recordJob{path: cmp.Or(*output, defaultRecording), kind: *kind, replay: !*noReplay, stdout: stdout, stderr: stderr}
	job.options = record.Options{URL: address, StateFile: *state, Progress: stderr}
	if err = job.prepare(*output != ""); err == nil {
		err = job.run()
	}
	if err != nil {
		return commandFailed(stderr, "record", err)
	}
	return exitOK
}

type recordJob struct {
	path, kind     string
	replay         bool
	options        record.Options
	style          record.Style
	stdout, stderr io.Writer
}

func (j *recordJob) say(format string, args ...any) {
	_, _ = fmt.Fprintf(j.stdout, format+"\n", args...)
}

// prepare finds out, before the person starts, whatever would keep the spec from being saved.
func (j *recordJob) prepare(named bool) (err error) {
	if free := freeName(j.path); free != j.path && named {
		return fmt.Errorf("%s exists, and is never overwritten: name a new file, such as %s", j.path, free)
	} else if j.path = free; runtime.GOOS == "linux" && os.Getenv("DISPLAY")+os.Getenv("WAYLAND_DISPLAY") == "" {
		return errors.New("there is no screen for a window: neither DISPLAY nor WAYLAND_DISPLAY is set")
	}
	if j.options.Dir, err = filepath.Abs(filepath.Dir(j.path)); err != nil {
		return err
	}
	if err := checkWritable(j.options.Dir); err != nil {
		return fmt.Errorf("%s cannot be written: %w", j.path, err)
	}
	if j.options.Root, _, err = enclosingModule(j.options.Dir); err != nil {
		j.options.Root = j.options.Dir
		if j.replay {
			j.replay = false
			j.say("%s is in no Go module, so the spec will not be replayed.", j.options.Dir)
		}
	}
	j.style, err = j.styleFor(j.path)
	j.options.TestID = cmp.Or(j.style.TestID, "data-testid")
	return err
}

// freeName gives path, with a number before _test.go if that is taken.
func freeName(path string) string {
	free := path
	for n := 2; ; n++ {
		if _, err := os.Lstat(free); err != nil {
			return free
		}
		free = fmt.Sprintf("%s%d_test.go", strings.TrimSuffix(path, "_test.go"), n)
	}
}

// checkWritable tries a file in dir, or in the nearest folder above it that exists.
func checkWritable(dir string) error {
	probe, err := os.CreateTemp(dir, ".biloba-")
	if errors.Is(err, fs.ErrNotExist) && filepath.Dir(dir) != dir {
		return checkWritable(filepath.Dir(dir))
	}
	if err != nil {
		return cmp.Or(errors.Unwrap(err), err)
	}
	return errors.Join(probe.Close(), os.Remove(probe.Name()))
}

func (j *recordJob) run() error {
	// The first signal ends the recording. None can end the process before the spec is saved.
	ended, stop := signal.NotifyContext(context.Background(), syscall.SIGTERM, syscall.SIGHUP)
	defer stop()
	interrupted, stopRecording := signal.NotifyContext(ended, os.Interrupt)
	defer stopRecording()
	j.options.OnReady = func() {
		j.say("Recording into %s. To finish, press Finish, close the window or press ^C.", j.path)
		if j.replay {
			j.say("The replay will then repeat your actions on the app three times. --no-replay turns it off.")
		}
	}
	recording, crash := record.Run(interrupted, j.options)
	if recording == nil {
		return crash
	}
	if recording.Empty() {
		j.say("Nothing was recorded, so no file was written.")
		return crash
	}
	file, err := j.save(recording)
	if err != nil {
		return err
	}
	for _, warning := range file.Warnings {
		j.say("Note: %s", warning)
	}
	if file.Variables != nil {
		j.say("It holds no password. To run it, set %s.", strings.Join(file.Variables, " and "))
	}
	if crash != nil {
		return fmt.Errorf("the recording ended early, and was not replayed: %w", crash)
	}
	if !j.replay || ended.Err() != nil {
		return nil
	}
	skipped, stopReplay := signal.NotifyContext(ended, os.Interrupt)
	defer stopReplay()
	j.say("Replaying it headless. ^C skips this.")
	if err = file.Replay(skipped, j.path, j.stdout); skipped.Err() != nil {
		j.say("The replay was skipped.")
		return nil
	}
	return err
}

// save writes the spec under a name that is still free, or else prints it.
func (j *recordJob) save(recording *record.Recording) (*record.File, error) {
	for wanted := j.path; ; {
		j.path = freeName(wanted)
		if style, err := j.styleFor(j.path); err == nil { // The package may have changed meanwhile.
			j.style = style
		}
		file, err := recording.Write(j.style)
		if file == nil {
			return nil, err
		}
		if err = errors.Join(err, createFile(j.path, file.Source)); errors.Is(err, fs.ErrExist) && freeName(wanted) != j.path {
			continue
		}
		if err != nil {
			j.say("%s", file.Source)
			return nil, fmt.Errorf("the spec is printed above, because it could not be saved: %w", err)
		}
		if j.path != wanted {
			j.say("%s has appeared meanwhile, and is left as it is.", wanted)
		}
		j.say("Wrote %s", text.Safe(j.path))
		return file, nil
	}
}

func createFile(path string, content []byte) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
	if err != nil {
		return err
	}
	_, err = file.Write(content)
	return errors.Join(err, file.Close())
}

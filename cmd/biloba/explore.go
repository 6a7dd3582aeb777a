package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"time"
	"unicode"

	"github.com/onsi/biloba/internal/drive"
	"github.com/onsi/biloba/internal/explore"
	"github.com/onsi/biloba/internal/text"
)

func init() {
	register(command{name: "explore", summary: "list what a page offers, with a Go locator for each thing", run: runExplore, usage: `Usage: biloba explore [flags] URL

Opens URL headless, waits for it to finish drawing, and prints a line for each
thing that a spec can act on or check. Each line ends in a Go locator that finds
that element and no other. A redirect or a bad status is told on standard error.

Examples:
  biloba explore localhost:8080
  biloba explore localhost:8080/cart --state login.json --screenshot cart.png
  biloba explore --json --wait-for Total http://localhost:8080/cart`})
}

func runExplore(args []string, stdout, stderr io.Writer) int {
	var job exploreJob
	flags := newFlagSet("explore")
	asJSON := flags.Bool("json", false, "print JSON, with each element's box")
	flags.StringVar(&job.stateFile, "state", "", "a `file` with the JSON of a saved state, to start logged in")
	flags.StringVar(&job.pictureFile, "screenshot", "", "write the whole page to a PNG `file`, with the lines' numbers on it")
	flags.DurationVar(&job.wait, "wait", 5*time.Second, "the longest `time` to wait for the page to finish drawing")
	flags.StringVar(&job.waitFor, "wait-for", "", "wait for an element with this `text` in its name, and fail if none comes")
	rest, code, ok := parseFlags(flags, args, stdout, stderr)
	switch {
	case !ok:
		return code
	case len(rest) != 1:
		return usageError(stderr, "explore", "name one URL, such as http://localhost:8080")
	case job.wait < 0:
		return usageError(stderr, "explore", "--wait cannot be negative")
	case job.pictureFile != "" && !strings.EqualFold(filepath.Ext(job.pictureFile), ".png"):
		return usageError(stderr, "explore", "--screenshot takes a file that ends in .png, not %q", job.pictureFile)
	}
	shown := func(s string) string { return text.Safe(job.secrets.Text(s)) }
	job.secrets.Scan(rest[0])
	var err error
	if job.address, err = drive.Address(rest[0]); err != nil {
		return usageError(stderr, "explore", "%s", shown(err.Error()))
	}

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	defer stop()
	// Chrome has ended before anything is printed, so a closed pipe leaves none behind.
	found, err := job.run(ctx, stderr)
	if ctx.Err() != nil {
		return commandFailed(stderr, "explore", errors.New("interrupted"))
	}
	stop()
	if found != nil {
		for _, note := range found.Notes {
			_, _ = fmt.Fprintln(stderr, shown(note))
		}
		err = errors.Join(err, found.print(stdout, *asJSON))
	}
	if err != nil {
		return commandFailed(stderr, "explore", errors.New(shown(err.Error())))
	}
	return exitOK
}

// exploration is what the command found. Its texts are free of secrets.
type exploration struct {
	URL    string   `json:"url"`
	Status int      `json:"status"`
	Title  string   `json:"title"`
	Notes  []string `json:"notes,omitempty"`
	explore.Listing
}

func (e *exploration) note(format string, args ...any) {
	e.Notes = append(e.Notes, fmt.Sprintf(format, args...))
}

func (e *exploration) print(w io.Writer, asJSON bool) error {
	if !asJSON {
		var lines strings.Builder
		for _, item := range e.Items {
			lines.WriteString(text.Safe(item.String()) + "\n")
		}
		if e.Omitted > 0 {
			_, _ = fmt.Fprintf(&lines, "… and %d more: in a spec, b.Explore(selector) lists a part of the page\n", e.Omitted)
		}
		_, err := io.WriteString(w, lines.String())
		return err
	}
	for i, item := range e.Items {
		b := item.Box
		e.Items[i].Box = explore.Box{X: math.Round(b.X), Y: math.Round(b.Y), Width: math.Round(b.Width), Height: math.Round(b.Height)}
	}
	var encoded, safe bytes.Buffer
	encoder := json.NewEncoder(&encoded)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(e); err != nil {
		return err
	}
	for _, r := range encoded.String() { // The encoder leaves some codes that a terminal obeys.
		if r != '\n' && (unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r)) {
			_, _ = fmt.Fprintf(&safe, `\u%04x`, r)
		} else {
			safe.WriteRune(r)
		}
	}
	_, err := safe.WriteTo(w)
	return err
}

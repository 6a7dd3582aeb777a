package chrome

import (
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"slices"
	"strings"
)

// launchFirstThatStarts launches cfg's browser. If that cannot start and the user did not name it, the
// search goes on. cfg then has the browser that did start, and its progress writer is told why.
func launchFirstThatStarts(ctx context.Context, cfg *launchConfig, d runDir, w *watchdog) (*process, error) {
	attempt := *cfg
	var failures []error
	var failed []Binary
	var reasons []string
	for {
		p, err := launch(ctx, &attempt, d, w)
		if err == nil {
			if len(failed) > 0 && cfg.progress != nil {
				_, _ = fmt.Fprintf(cfg.progress, "Biloba uses %s (from %s), because it could not start:\n%s\n", attempt.Binary.Path, attempt.Binary.Source, indent(reasons))
			}
			*cfg = attempt
			return p, nil
		}
		var failure *launchError
		if !errors.As(err, &failure) {
			return nil, errors.Join(append(failures, err)...)
		}
		failures, failed, reasons = append(failures, failure), append(failed, attempt.Binary), append(reasons, failure.summary()...)
		failure.first = len(failed) == 1
		if !attempt.Binary.named() && !errors.Is(err, errPortTaken) {
			next, err := nextBrowser(&attempt, failed)
			if err == nil && !isAmong(next.Path, failed) {
				attempt.switchTo(next)
				continue
			}
			if err != nil {
				failures = append(failures, err)
			}
		}
		return nil, errors.Join(append(failures, errors.New(installHint(runtime.GOOS, cfg.Headed)))...)
	}
}

// nextBrowser goes on with the search. If that has nothing more, it gives one of the browsers that failed.
func nextBrowser(cfg *launchConfig, failed []Binary) (Binary, error) {
	next, err := Find("", cfg.Headed, failed...)
	var missing *NotFoundError
	if !errors.As(err, &missing) {
		return next, err
	}
	err = nil
	own, _ := cacheDir()
	wasFetched := func(b Binary) bool { return own != "" && strings.HasPrefix(b.Path, own) }
	if cfg.mayFetch && !slices.ContainsFunc(failed, wasFetched) {
		cfg.mayFetch = false
		if next, err = Fetch(context.Background(), cfg.progress); err == nil {
			return next, nil
		}
		err = fmt.Errorf("fetching another browser failed: %w", err)
	}
	if missing.tooOld.Path != "" {
		return missing.tooOld, nil
	}
	return failed[0], err
}

// named reports whether the user chose the browser.
func (b Binary) named() bool { return b.Source == "chromedp.ExecPath" || b.Source == "BILOBA_CHROME" }

// isAmong reports whether path is one of the browsers, under any name.
func isAmong(path string, browsers []Binary) bool {
	info, _ := os.Stat(path)
	return slices.ContainsFunc(browsers, func(b Binary) bool {
		other, _ := os.Stat(b.Path)
		return b.Path == path || os.SameFile(info, other)
	})
}

// switchTo changes the browser, also in the command that a ModifyCmdFunc made.
func (cfg *launchConfig) switchTo(next Binary) {
	if cfg.Modified != nil {
		m := *cfg.Modified
		if m.Path == cfg.Binary.Path {
			m.Path = next.Path
		}
		m.Args = slices.DeleteFunc(slices.Clone(m.Args), func(arg string) bool { return arg == "about:blank" })
		if n := slices.Index(m.Args, cfg.Binary.Path); n >= 0 {
			m.Args[n] = next.Path
		}
		if !next.Shell {
			m.Args = append(m.Args, "about:blank")
		}
		cfg.Modified = &m
	}
	cfg.Binary = next
}

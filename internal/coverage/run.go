// Package coverage turns V8's counts into counts of the lines of original files, and keeps one lcov.info
// for all the processes of a run. It knows nothing of the browser.
package coverage

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/onsi/biloba/internal/env"
	"github.com/onsi/biloba/internal/text"
)

// Variable names the folder to write to.
const Variable = "BILOBA_COVERAGE"

// The entries of that folder.
const (
	FileName = "lcov.info"
	// WarningsName is there only if something was left out, and has a line for each such thing.
	WarningsName = "biloba-warnings.txt"
	// CopiesDir has the files that were not found in the project.
	CopiesDir = "biloba-sources"
	partsDir  = ".biloba-parts"
)

// Enabled reports whether coverage is to be measured.
func Enabled() bool { return env.Optional(Variable, "off", "false", "no", "0") != "" }

// Dir gives the folder that Variable names, or "" if coverage is off. A relative path starts at the
// module's root, since the tests of each package run in a folder of their own.
func Dir() (string, error) {
	dir := env.Get(Variable)
	if !Enabled() {
		return "", nil
	} else if slices.Contains([]string{"true", "on", "yes", "1"}, strings.ToLower(dir)) {
		return "", fmt.Errorf("%s=%q is not a folder: name the one that is to hold %s, such as coverage", Variable, dir, FileName)
	} else if filepath.IsAbs(dir) {
		return filepath.Clean(dir), nil
	}
	here, err := os.Getwd()
	module, _ := above(here, "go.mod")
	return filepath.Join(module, dir), err
}

// Run is this process's share of a run's coverage.
type Run struct {
	store   store
	project *project

	mu      sync.Mutex
	part    part
	scripts map[Info]*Loading
	// told is how many of the part's warnings NewWarnings has given.
	told int
}

// Begin joins the run that this process belongs to, and removes from dir what an earlier run has left.
// suiteKey is shared by the processes of one parallel suite, and is "" for a process that runs alone.
func Begin(dir, suiteKey string) (*Run, error) {
	here, err := os.Getwd()
	if err != nil {
		return nil, err
	}
	r := &Run{store: newStore(dir, here, suiteKey), project: newProject(ProjectRoot(here)), part: newPart(), scripts: map[Info]*Loading{}}
	if err := r.store.removeEarlierRun(); err != nil {
		return nil, fmt.Errorf("%s must name a folder that you can write to: %w", Variable, err)
	}
	return r, r.Save()
}

// Save writes the counts so far, with those of the run's other processes.
func (r *Run) Save() error {
	r.mu.Lock()
	defer r.mu.Unlock()
	if err := r.store.save(r.part); err != nil {
		return fmt.Errorf("%s: the coverage cannot be written: %w", Variable, err)
	}
	return nil
}

// Loading is a script whose text and source map are being read.
type Loading struct {
	// Done is closed when that has ended.
	Done   chan struct{}
	script *Script
	// tries counts the attempts so far, and again asks for another. The run's mutex guards both.
	tries int
	again bool
}

// Script is nil until the script has loaded, and for good if it is left out.
func (l *Loading) Script() *Script {
	select {
	case <-l.Done:
		return l.script
	default:
		return nil
	}
}

// maxTries is how often a source map is requested from a server that does not answer.
const maxTries = 3

// Load reads a script in the background, unless this process has met it before. It calls askForText
// before it returns, if at all, and the function that it gets from that later.
func (r *Run) Load(info Info, askForText func() func() (string, error), fetch Fetch) *Loading {
	key := info
	if strings.HasPrefix(key.MapURL, "data:") { // The hash covers it.
		key.MapURL = ""
	}
	key.URL = nameOf(key.URL) // A port or a query may differ from spec to spec.
	r.mu.Lock()
	l, old := &Loading{Done: make(chan struct{})}, r.scripts[key]
	if old != nil && !old.again {
		r.mu.Unlock()
		return old
	} else if old != nil {
		l.tries = old.tries
	}
	r.scripts[key] = l
	r.mu.Unlock()
	awaitText := askForText()
	go func() {
		defer close(l.Done)
		source, err := awaitText()
		again := err != nil
		if err != nil {
			r.warn("a load of %s is not counted, since its text could not be read: %v", key.URL, err)
		} else if l.script, err = r.newScript(info, source, fetch); err != nil {
			l.script, again = nil, errors.As(err, &fetchError{})
			r.warn("%s is left out because of its source map: %v", key.URL, err)
		}
		r.mu.Lock()
		defer r.mu.Unlock()
		l.tries++
		l.again = again && l.tries < maxTries
	}()
	return l
}

func (r *Run) warn(format string, args ...any) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.warnLocked(format, args...)
}

func (r *Run) warnLocked(format string, args ...any) {
	warning := text.Safe(text.Clip(strings.ReplaceAll(fmt.Sprintf(format, args...), "\n", " "), 500))
	if !slices.Contains(r.part.Warnings, warning) {
		r.part.Warnings = append(r.part.Warnings, warning)
	}
}

// NewWarnings says what has been left out since the last call.
func (r *Run) NewWarnings() []string {
	r.mu.Lock()
	defer r.mu.Unlock()
	warnings := slices.Clone(r.part.Warnings[r.told:])
	r.told = len(r.part.Warnings)
	return warnings
}

// copyPath gives the place for a copy of a file, whose name comes from nameOf.
func (r *Run) copyPath(name string) string {
	elements := strings.Split(strings.Map(func(c rune) rune {
		if c < ' ' || strings.ContainsRune(`<>:"\|?*`, c) {
			return '_'
		}
		return c
	}, name), "/")
	for i, element := range elements {
		elements[i] = strings.ToValidUTF8(element[:min(len(element), 200)], "_")
	}
	if filepath.Ext(name) == "" { // The page /orders must not stand in the way of /orders/7.
		elements[len(elements)-1] += ".html"
	}
	return filepath.Join(r.store.dir, CopiesDir, filepath.Join(elements...))
}

// Package upload gives files to a file input, a drop zone or a file chooser.
package upload

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/engine/intercept"
	"github.com/onsi/biloba/internal/engine/wait"
	"github.com/onsi/biloba/internal/explain"
	"github.com/onsi/biloba/internal/pagescript"
	"github.com/onsi/biloba/internal/query"
	"github.com/onsi/biloba/internal/step"
	"github.com/onsi/biloba/internal/view"
)

const (
	// maxInline is the most bytes from disk that travel inside a command. A local Chrome reads larger files itself.
	maxInline = 4 << 20
	// chooserWait is how long a click has to open a chooser, and activation how long while the page has a
	// request in flight. Chrome opens none later than that.
	chooserWait, activation = 2 * time.Second, 5 * time.Second
	chooserPause            = 5 * time.Millisecond
)

// Upload is one call of SetUpload.
type Upload struct {
	Sources []Source
	// Remote says whether Chrome may not share this machine's disk.
	Remote func() bool
	// Click clicks an element, on the view's track.
	Click step.Runner
	// Drop is trusted.DropFiles.
	Drop func(ctx context.Context, v view.View, q *query.Query, paths []string, accepted func() bool) error
}

// attempt is one try at an Upload.
type attempt struct {
	Upload
	*batch
	view   view.View
	query  *query.Query
	remote bool
}

// plan is the page code's Plan: the ways that are left to try, and what a failure calls the element.
type plan struct {
	Ways    []string `json:"ways"`
	Element string   `json:"element"`
}

func command(op string, args ...any) engine.Command {
	return engine.Command{Op: op, Args: args, Module: pagescript.Upload()}
}

func action(op string, args ...any) engine.Command {
	c := command(op, args...)
	c.Acts, c.Awaits = true, true
	return c
}

// Run makes one attempt. A failure after a click, or after the page has had the files, is never retried.
func (u Upload) Run(ctx context.Context, v view.View, q *query.Query) (any, error) {
	files, err := scan(u.Sources)
	if err != nil {
		return nil, err
	}
	a := attempt{u, files, v, q, u.Remote()}
	const limit = intercept.MaxBodySize
	if total := a.diskBytes + a.memoryBytes; a.remote && total > limit {
		return nil, fmt.Errorf("cannot upload %d bytes: a remote browser is sent the files' content, at most %d MiB in one call", total, limit>>20)
	}
	if a.memoryBytes > limit {
		return nil, fmt.Errorf("cannot upload %d bytes from memory: the limit is %d MiB in one call. Give a path instead", a.memoryBytes, limit>>20)
	}
	_, err = v.InDocument(ctx, false, func(d *engine.Document) (engine.Outcome, error) { return engine.Outcome{}, a.in(ctx, d) })
	return nil, err
}

// in tries each way that the element may take files. It gives engine.ErrStale only if nothing has been done.
func (a attempt) in(ctx context.Context, d *engine.Document) error {
	p, err := view.Ask[plan](ctx, d, a.query, command("planUpload", a.names()))
	if err != nil {
		return harmless(err)
	}
	for _, way := range p.Ways {
		switch way {
		case "input":
			return a.give(ctx, d, a.query)
		case "chooser":
			return a.choose(ctx, d, p)
		case "drop":
			if taken, err := a.drop(ctx, d); taken || err != nil {
				return err
			}
		}
	}
	return a.problem(engine.Outcome{Problem: "notFileInput", Element: p.Element})
}

// harmless is for the error of a command that changes nothing, and so can be repeated in the next document.
func harmless(err error) error {
	if errors.Is(err, engine.ErrInterrupted) {
		return engine.ErrStale
	}
	return err
}

func (a attempt) problem(outcome engine.Outcome) error { return explain.ProblemIn(outcome, a.query) }

// onChromesDisk reports whether Chrome can be given the sources by their paths.
func (a attempt) onChromesDisk() bool { return !a.remote && !a.hasMemory && len(a.roots) > 0 }

// give hands the files to q's input or, if q is nil, to the chooser that has opened in d.
func (a attempt) give(ctx context.Context, d *engine.Document, q *query.Query) error {
	on := func(c engine.Command) engine.Command {
		if q != nil {
			c.Selector = q.Selector
		}
		return c
	}
	if a.onChromesDisk() && (a.view.Realistic || a.hasFolder || a.diskBytes > maxInline) {
		outcome, err := d.SetFiles(ctx, on(command("inputForPaths", a.names())), a.roots)
		if err == nil && outcome.Problem == "" && a.hasFolder {
			read := command("folderRead")
			read.Awaits = true
			if _, err = d.Do(ctx, read); view.DocumentGone(err) {
				return nil // The page has answered the change by leaving.
			}
		}
		if err != nil {
			return err
		}
		if outcome.Problem != "notFileInput" {
			return a.problem(outcome)
		}
	}
	items, err := a.load(ctx, d)
	if err != nil {
		return harmless(err)
	}
	outcome, err := d.Do(ctx, on(action("giveFiles", items)))
	if err != nil {
		return err
	}
	return a.problem(outcome)
}

// drop drags the files onto the element, and reports whether the page took them.
func (a attempt) drop(ctx context.Context, d *engine.Document) (taken bool, err error) {
	if a.view.Realistic && a.onChromesDisk() {
		return a.dropTrusted(ctx, d)
	}
	if a.view.Realistic {
		if err := a.Drop(ctx, a.view, a.query, nil, nil); err != nil {
			return false, err
		}
	}
	items, err := a.load(ctx, d)
	if err != nil {
		return false, harmless(err)
	}
	drop := action("dropFiles", items)
	drop.Selector = a.query.Selector
	outcome, err := d.Do(ctx, drop)
	if err == nil {
		err = a.problem(outcome)
	}
	return string(outcome.Value) != "false", err // There is no value if the drop led away from the page.
}

func (a attempt) dropTrusted(ctx context.Context, d *engine.Document) (taken bool, err error) {
	if _, err := view.Ask[any](ctx, d, a.query, command("watchDrop")); err != nil {
		return false, harmless(err)
	}
	dropped := false
	err = a.Drop(ctx, a.view, a.query, a.roots, func() bool {
		dropped, _ = view.Ask[bool](ctx, d, nil, command("dropAccepted"))
		return dropped
	})
	verdict := command("dropTaken", dropped && err == nil)
	verdict.Awaits = true
	taken, after := view.Ask[bool](ctx, d, a.query, verdict)
	if dropped && (view.DocumentGone(after) || errors.Is(after, engine.ErrClosed)) {
		return true, nil
	}
	if err == nil {
		err = after
	}
	return taken, err
}

// choose clicks the element, and answers the file chooser that it opens.
func (a attempt) choose(ctx context.Context, d *engine.Document, p plan) error {
	defer a.view.Page().InterceptFileChoosers(ctx)()
	if _, err := d.Do(ctx, command("watchPickers")); err != nil {
		return harmless(err)
	}
	defer func() {
		brief, cancel := context.WithTimeout(context.WithoutCancel(ctx), time.Second)
		defer cancel()
		_, _ = d.Do(brief, command("unwatchPickers")) // The document may have gone, and its pickers with it.
	}()
	clicking := a.view
	clicking.SendsInput = true
	if _, err := a.Click(ctx, clicking, a.query); err != nil {
		return err
	}
	opened, err := a.awaitChooser(ctx, d, p)
	if err == nil {
		err = a.give(ctx, opened, nil)
	}
	if view.DocumentGone(err) {
		err = a.problem(engine.Outcome{Problem: "chooserLost"})
	}
	return explain.Final(err)
}

// awaitChooser gives the document in which a chooser has opened. Chrome reports that of an input, in any
// frame. A picker of the File System Access API is known only to the page code.
func (a attempt) awaitChooser(ctx context.Context, d *engine.Document, p plan) (*engine.Document, error) {
	page, start := a.view.Page(), time.Now()
	for busy := start; ; {
		if chooser := page.FileChooser(); chooser != nil {
			outcome, err := chooser.Pass(ctx, command("chooserOpened"))
			if err == nil {
				err = a.problem(outcome)
			}
			return chooser.Document, err
		}
		if opened, err := view.Ask[bool](ctx, d, nil, command("pickerOpened")); opened || err != nil {
			return d, err
		}
		if page.FileChooser() != nil {
			continue
		}
		if len(page.Network().InFlight()) > 0 {
			busy = time.Now()
		}
		if waited := time.Since(start); time.Since(busy) > chooserWait || waited > min(activation, a.view.CommandTimeout/2) {
			return nil, a.problem(engine.Outcome{Problem: "noChooser", Element: p.Element, Detail: waited.Round(100 * time.Millisecond).String()})
		}
		if err := wait.Sleep(ctx, chooserPause+time.Since(start)/10); err != nil {
			return nil, err
		}
	}
}

package engine

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/chromedp/cdproto/runtime"

	"github.com/onsi/biloba/internal/engine/input"
	"github.com/onsi/biloba/internal/wire"
)

// Outcome is what js/biloba.js reports: a value, or the name of what stood in the way.
type Outcome struct {
	Value json.RawMessage `json:"value"`
	// Problem is empty on success.
	Problem string `json:"problem"`
	// Element describes the element that was found, such as <button id="save">.
	Element string   `json:"element"`
	Detail  string   `json:"detail"`
	List    []string `json:"list"`
	// OfTarget marks a problem with the command's second selector.
	OfTarget bool `json:"ofTarget"`
	// Unparsed marks an exception that is a syntax error in the script itself.
	Unparsed bool `json:"-"`
}

// Command asks _biloba for one operation.
type Command struct {
	Op       string `json:"op"`
	Selector any    `json:"selector,omitempty"`
	Args     []any  `json:"args,omitempty"`
	// Function is the source of a function that the operation may call. It is the user's code.
	Function string `json:"-"`
	// Module, if set, is the source of a function that adds the operation to _biloba.
	Module string `json:"-"`
	// Acts marks an operation that changes the page, and so must never run twice.
	Acts bool `json:"-"`
	// Awaits marks an operation that may give a promise.
	Awaits bool `json:"awaits,omitempty"`
	// Stoppable has Chrome end the operation when the context's time is up, so that one which nobody waits
	// for cannot keep the page busy. It is for reads with no Function.
	Stoppable bool `json:"-"`
	// Waits says that the spec is prepared to wait for the step that the command is part of.
	Waits bool `json:"waits,omitempty"`
	// Ready, if set, first asks whether the page is ready for input to the selector's match.
	Ready any `json:"ready,omitempty"`
	// Held has the modifier keys that are down, for synthetic input. Do sets it.
	Held input.Modifiers `json:"held,omitempty"`
	// Mark is that of Page.MarkCommands. Do sets it.
	Mark *Mark `json:"mark,omitempty"`
	// Handle asks for the resulting element itself.
	Handle bool `json:"handle,omitempty"`
	// Token is what the page sends just before it acts. Do sets it.
	Token string `json:"token,omitempty"`
	// Departures is how many navigations the document was known to have started. Do sets it: see departure.
	Departures int `json:"departures,omitempty"`
}

// Do runs a command in one round trip. A command that has acted succeeds, with no value, even if
// its effect removes the document before the reply.
func (d *Document) Do(ctx context.Context, c Command) (Outcome, error) {
	if c.Acts {
		var err error
		if c.Departures, err = d.beforeActing(ctx); err != nil {
			return Outcome{}, err
		}
		c.Token = d.page.actions.Open()
		defer d.page.actions.Close(c.Token)
	}
	result, err := d.run(ctx, c)
	if (errors.Is(err, ErrInterrupted) || errors.Is(err, ErrClosed)) && d.page.actions.Happened(c.Token) {
		return Outcome{}, nil
	}
	if c.Acts && errors.Is(err, ErrInterrupted) && (errors.Is(err, errContextDestroyed) || d.departure.snapshot().signals > c.Departures) {
		return Outcome{}, ErrStale // The page has been heard from since, and would have sent the token first.
	}
	if err != nil && c.Awaits {
		err = awaiting("the script's promise did not settle", err)
	}
	if err != nil {
		return Outcome{}, err
	}
	outcome, err := result.outcome()
	if outcome.Problem == "leaving" {
		d.departure.onCount(outcome.Detail)
		return Outcome{}, ErrStale
	}
	return outcome, err
}

// beforeActing waits until it is safe to send a command that must not be repeated. It gives the
// command's Departures.
func (d *Document) beforeActing(ctx context.Context) (departures int, err error) {
	if err := d.page.downloadLimiter.Wait(ctx); err != nil {
		return 0, err
	}
	departures = d.departure.snapshot().signals // Read first, since one that comes later has not been waited for.
	return departures, d.awaitStaying(ctx)
}

// stopDelay is how long a Stoppable command may outlast its context.
const stopDelay = 50 * time.Millisecond

func (d *Document) run(ctx context.Context, c Command) (*evaluation, error) {
	c.Held, c.Mark = d.page.input.Modifiers(), d.page.mark.Load()
	request, err := json.Marshal(c)
	if err != nil {
		return nil, fmt.Errorf("an argument cannot be sent to the page: %w", err)
	}
	function := "_bilobaCommand=>_biloba.run(_bilobaCommand)"
	if c.Function != "" {
		function = "_bilobaCommand=>_biloba.run(_bilobaCommand,()=>(" + asExpression(c.Function) + "\n))"
	}
	if c.Module != "" {
		function = "_bilobaCommand=>{'use strict';_biloba.load(" + c.Module + ");return _biloba.run(_bilobaCommand)}"
	}
	if deadline, limited := ctx.Deadline(); limited && c.Stoppable { // Only Runtime.evaluate takes a timeout.
		quoted, _ := json.Marshal(string(request)) // A string always marshals.
		call := "(" + function + ")(" + string(quoted) + ")"
		// Chrome's limit is the later one, so that the caller gets the context's error.
		return d.send(ctx, script{Expression: &call, Awaits: c.Awaits, Timeout: (max(time.Until(deadline), 0) + stopDelay).Milliseconds()})
	}
	return d.send(ctx, script{Function: function, Arguments: []argument{{Value: string(request)}}, Gesture: c.Acts, Awaits: c.Awaits})
}

func asExpression(source string) string { return strings.TrimRight(source, "; \t\r\n") }

// Evaluate runs a script at the top level of the document, so that its declarations last.
func (d *Document) Evaluate(ctx context.Context, source string) (Outcome, error) {
	if _, err := d.beforeActing(ctx); err != nil {
		return Outcome{}, err
	}
	result, err := d.send(ctx, script{Expression: &source, Gesture: true})
	switch {
	case errors.Is(err, errRemovedItself):
		return Outcome{Problem: "resultLost"}, nil
	case err != nil:
		return Outcome{}, err
	case result.ExceptionDetails != nil:
		return result.outcome()
	case result.Result.ObjectID == "" && result.Result.UnserializableValue == "":
		return Outcome{Value: json.RawMessage(result.Result.Value)}, nil
	}
	// Chrome's own serialisation would turn a Date, a Map or a NodeList into {} and report no error.
	value := argument{Unserializable: result.Result.UnserializableValue}
	if id := result.Result.ObjectID; id != "" {
		value = argument{ObjectID: id}
		defer d.release(id)
	}
	result, err = d.send(ctx, script{Function: "value=>_biloba.report(value)", Arguments: []argument{value}})
	if errors.Is(err, ErrStale) || errors.Is(err, ErrInterrupted) || errors.Is(err, ErrClosed) {
		return Outcome{Problem: "resultLost"}, nil
	}
	if err != nil {
		return Outcome{}, err
	}
	return result.outcome()
}

func (d *Document) release(id runtime.RemoteObjectID) {
	wire.Send(d.target, runtime.ReleaseObject, runtime.ReleaseObjectParams{ObjectID: id})
}

// EvaluateAsync runs body as one expression or, if it does not parse as one, as the body of an async
// function, and awaits the result.
func (d *Document) EvaluateAsync(ctx context.Context, body string) (Outcome, error) {
	if _, err := d.beforeActing(ctx); err != nil {
		return Outcome{}, err
	}
	var result *evaluation
	for _, function := range []string{"(" + asExpression(body) + "\n)", "{" + body + "\n}"} {
		var err error
		source := "_biloba.settle(async()=>" + function + ")"
		result, err = d.send(ctx, script{Expression: &source, Gesture: true, Awaits: true})
		if err != nil {
			return Outcome{}, awaiting("the script's promise did not settle", err)
		}
		if result.ExceptionDetails == nil { // settle catches what is thrown, so an exception means that nothing ran.
			break
		}
	}
	return result.outcome()
}

package engine

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/chromedp/cdproto/cdp/jsonv2"

	"github.com/onsi/biloba/internal/text"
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
	// Handle asks for the resulting element itself.
	Handle bool `json:"handle,omitempty"`
	// Token is what the page sends just before it acts.
	Token string `json:"token,omitempty"`
}

// script is the parameters of Runtime.callFunctionOn or, without a Function, of Runtime.evaluate.
type script struct {
	Expression *string    `json:"expression,omitzero"`
	Function   string     `json:"functionDeclaration,omitzero"`
	Arguments  []argument `json:"arguments,omitzero"`
	Context    string     `json:"uniqueContextId"`
	Gesture    bool       `json:"userGesture,omitzero"`
	Awaits     bool       `json:"awaitPromise,omitzero"`
}

type argument struct {
	Value          string `json:"value,omitzero"`
	Unserializable string `json:"unserializableValue,omitzero"`
	ObjectID       string `json:"objectId,omitzero"`
}

type remoteObject struct {
	Type           string       `json:"type"`
	Subtype        string       `json:"subtype"`
	Value          jsonv2.Value `json:"value"`
	Unserializable string       `json:"unserializableValue"`
	Description    string       `json:"description"`
	ObjectID       string       `json:"objectId"`
	Preview        *preview     `json:"preview"`
}

type exceptionDetails struct {
	Text      string        `json:"text"`
	Exception *remoteObject `json:"exception"`
}

func (e *exceptionDetails) describe() string {
	if e.Exception == nil {
		return e.Text
	}
	return text.Clip(e.Exception.describe(), maxConsoleText)
}

type evaluation struct {
	Result    remoteObject      `json:"result"`
	Exception *exceptionDetails `json:"exceptionDetails"`
}

func (e *evaluation) outcome() (Outcome, error) {
	if e.Exception != nil {
		detail := e.Exception.describe()
		unparsed := strings.HasPrefix(detail, "SyntaxError") && !strings.Contains(detail, "\n    at ")
		return Outcome{Problem: "threw", Detail: detail, Unparsed: unparsed}, nil
	}
	var encoded string
	var outcome Outcome
	err := json.Unmarshal(e.Result.Value, &encoded)
	if err == nil {
		err = json.Unmarshal([]byte(encoded), &outcome)
	}
	if err != nil {
		return outcome, fmt.Errorf("the page's answer cannot be read: %w", err)
	}
	return outcome, nil
}

// Do runs a command in one round trip. A command that has acted succeeds, with no value, even if
// its effect removes the document before the reply.
func (d *Document) Do(ctx context.Context, c Command) (Outcome, error) {
	if c.Acts {
		if err := d.page.pacer.wait(ctx); err != nil {
			return Outcome{}, err
		}
		c.Token = d.page.acts.open()
		defer d.page.acts.close(c.Token)
	}
	result, err := d.run(ctx, c)
	if (errors.Is(err, ErrInterrupted) || errors.Is(err, ErrClosed)) && d.page.acts.happened(c.Token) {
		return Outcome{}, nil
	}
	if err != nil && c.Awaits {
		err = awaiting("the script's promise did not settle", err)
	}
	if err != nil {
		return Outcome{}, err
	}
	return result.outcome()
}

func (d *Document) run(ctx context.Context, c Command) (*evaluation, error) {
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
	return d.send(ctx, script{Function: function, Arguments: []argument{{Value: string(request)}}, Gesture: c.Acts, Awaits: c.Awaits})
}

func asExpression(source string) string { return strings.TrimRight(source, "; \t\r\n") }

// Evaluate runs a script at the top level of the document, so that its declarations last.
func (d *Document) Evaluate(ctx context.Context, source string) (Outcome, error) {
	if err := d.page.pacer.wait(ctx); err != nil {
		return Outcome{}, err
	}
	result, err := d.send(ctx, script{Expression: &source, Gesture: true})
	switch {
	case errors.Is(err, errRemovedItself):
		return Outcome{Problem: "resultLost"}, nil
	case err != nil:
		return Outcome{}, err
	case result.Exception != nil:
		return result.outcome()
	case result.Result.ObjectID == "" && result.Result.Unserializable == "":
		return Outcome{Value: json.RawMessage(result.Result.Value)}, nil
	}
	// Chrome's own serialisation would turn a Date, a Map or a NodeList into {} without a word.
	value := argument{Unserializable: result.Result.Unserializable}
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

func (d *Document) release(objectID string) {
	d.target.Send("Runtime.releaseObject", wire.Params{"objectId": objectID})
}

// EvaluateAsync runs one expression, or else the body of an async function, and awaits it.
func (d *Document) EvaluateAsync(ctx context.Context, body string) (Outcome, error) {
	if err := d.page.pacer.wait(ctx); err != nil {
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
		if result.Exception == nil { // settle catches what is thrown, so an exception means that nothing ran.
			break
		}
	}
	return result.outcome()
}

// errRemovedItself stands for a script that ran, and removed its own frame.
var errRemovedItself = fmt.Errorf("%w", ErrInterrupted)

// errReplyDropped stands for a reply that Chrome discarded.
var errReplyDropped = errors.New("the result is too large: Chrome sends at most 256 MiB in one reply")

// droppedReplyCheck is how long a reply may take before Biloba checks that it still can come.
const droppedReplyCheck = time.Second

func (d *Document) send(ctx context.Context, s script) (*evaluation, error) {
	method := "Runtime.callFunctionOn"
	if s.Function == "" {
		method = "Runtime.evaluate"
	}
	s.Context = d.unique
	pending := d.target.Send(method, &s)
	if !s.Awaits && d.dropped(ctx, pending) {
		return nil, errReplyDropped
	}
	var result evaluation
	err := pending.Wait(ctx, &result)
	switch refusal := wire.Refused(err); {
	case strings.Contains(refusal, "uniqueContextId not found"):
		d.page.frames.drop(func(other *Document) bool { return other == d })
		return nil, ErrStale
	case strings.Contains(refusal, "Cannot find context"):
		return nil, errRemovedItself
	case strings.Contains(refusal, "navigated or closed"), strings.Contains(refusal, "context was destroyed"),
		strings.Contains(refusal, "Promise was collected"), errors.Is(err, wire.ErrDetached):
		return nil, ErrInterrupted
	}
	return &result, err
}

// dropped reports whether Chrome has discarded the reply, as it silently does with one too large
// for its buffer. Scripts that have ended answer in order, so a later one's reply proves it.
func (d *Document) dropped(ctx context.Context, pending *wire.Pending) bool {
	slow := time.NewTimer(droppedReplyCheck)
	defer slow.Stop()
	if !comesFirst(ctx, slow.C, pending) {
		return false
	}
	// Other scripts run while one is paused, as by window.open or a debugger, but promises wait for its end.
	for _, awaits := range []bool{true, false} {
		later := d.target.Send("Runtime.evaluate", wire.Params{"expression": "0", "uniqueContextId": d.unique, "awaitPromise": awaits})
		if !comesFirst(ctx, later.Done(), pending) || later.Wait(ctx, nil) != nil {
			return false
		}
	}
	return pending.Forget()
}

// comesFirst reports whether event comes before the reply and before the end of ctx.
func comesFirst[T any](ctx context.Context, event <-chan T, pending *wire.Pending) bool {
	select {
	case <-event:
		return true
	case <-pending.Done():
	case <-ctx.Done():
	}
	return false
}

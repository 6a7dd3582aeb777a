package engine

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/chromedp/cdproto/runtime"

	"github.com/onsi/biloba/internal/engine/console"
	"github.com/onsi/biloba/internal/engine/initscript"
	"github.com/onsi/biloba/internal/wire"
)

// script is the parameters of Runtime.callFunctionOn or, without a Function, of Runtime.evaluate.
// Every command goes through it. cdproto's CallArgument takes its value as JSON, which would have each
// command's arguments encoded and checked once more.
type script struct {
	Expression *string    `json:"expression,omitzero"`
	Function   string     `json:"functionDeclaration,omitzero"`
	Arguments  []argument `json:"arguments,omitzero"`
	Context    string     `json:"uniqueContextId"`
	Gesture    bool       `json:"userGesture,omitzero"`
	Awaits     bool       `json:"awaitPromise,omitzero"`
	// Timeout is the milliseconds after which Chrome terminates an Expression.
	Timeout int64 `json:"timeout,omitzero"`
}

type argument struct {
	Value          string                      `json:"value,omitzero"`
	Unserializable runtime.UnserializableValue `json:"unserializableValue,omitzero"`
	ObjectID       runtime.RemoteObjectID      `json:"objectId,omitzero"`
}

// evaluation is the reply to either command: cdproto's EvaluateResult, with a Result that is never nil.
type evaluation struct {
	Result           runtime.RemoteObject      `json:"result"`
	ExceptionDetails *runtime.ExceptionDetails `json:"exceptionDetails"`
}

// outcome reads the JSON that _biloba returns, or makes an Outcome of an exception.
func (e *evaluation) outcome() (Outcome, error) {
	if e.ExceptionDetails != nil {
		detail := console.DescribeException(e.ExceptionDetails)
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

// errRemovedItself is the error of a script that ran, and removed its own frame.
var errRemovedItself = fmt.Errorf("%w", ErrInterrupted)

// errContextDestroyed is the error of a script whose document went while its promise was awaited. It
// comes from the page's own process, after every signal that the script sent.
var errContextDestroyed = fmt.Errorf("%w", ErrInterrupted)

// errReplyDropped is the error of a script whose reply Chrome discarded.
var errReplyDropped = errors.New("the result is too large: Chrome sends at most 256 MiB in one reply")

// droppedReplyCheck is how long a reply may take before Biloba checks that it still can come.
const droppedReplyCheck = time.Second

// post sends an expression to the document and does not wait for the reply.
func (d *Document) post(expression string, awaitPromise bool) *wire.Pending {
	return wire.Send(d.target, runtime.Evaluate, runtime.EvaluateParams{Expression: expression, UniqueContextID: d.uniqueID, AwaitPromise: &awaitPromise})
}

// send runs a script in the document and waits for the reply. It turns Chrome's several ways of
// saying that the document is gone into ErrStale and ErrInterrupted.
func (d *Document) send(ctx context.Context, s script) (*evaluation, error) {
	method := runtime.CommandCallFunctionOn
	if s.Function == "" {
		method = runtime.CommandEvaluate
	}
	s.Context = d.uniqueID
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
	case strings.Contains(refusal, "context was destroyed"), strings.Contains(refusal, "Promise was collected"):
		return nil, errContextDestroyed
	case strings.Contains(refusal, "navigated or closed"), errors.Is(err, wire.ErrDetached):
		return nil, ErrInterrupted
	}
	return &result, err
}

// dropped reports whether Chrome has discarded the reply, as it silently does with one too large
// for its buffer. Scripts that have ended answer in order, so a reply to a later script
// proves that this one's is lost.
func (d *Document) dropped(ctx context.Context, pending *wire.Pending) bool {
	slow := time.NewTimer(droppedReplyCheck)
	defer slow.Stop()
	if !comesFirst(ctx, slow.C, pending) {
		return false
	}
	// A script that is paused, as by window.open or a debugger, has not ended, yet later ones run.
	// Promises do wait for its end, so the first of the later scripts awaits one.
	for _, awaits := range []bool{true, false} {
		later := d.post("0", awaits)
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

// Broadcast evaluates a script in every document of the browser context, and in its workers if
// asked, and awaits them all. One that goes away meanwhile is no error.
func (p *Page) Broadcast(ctx context.Context, source string, inWorkers bool) error {
	var commands []*wire.Pending
	for _, page := range p.context.openPages() {
		for _, d := range page.frames.live() {
			commands = append(commands, d.post(initscript.DefineBiloba+source, true))
		}
	}
	for _, t := range p.context.attachments() {
		if inWorkers && !t.HasDocuments() && !t.stopped.Load() {
			commands = append(commands, wire.Send(t, runtime.Evaluate, runtime.EvaluateParams{Expression: source, AwaitPromise: wire.Ptr(true)}))
		}
	}
	var thrown error
	for _, command := range commands {
		var result evaluation
		if command.Succeeds(ctx, &result) && result.ExceptionDetails != nil && thrown == nil {
			thrown = &ScriptError{console.DescribeException(result.ExceptionDetails)}
		}
	}
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	if err := p.Err(); err != nil {
		return err
	}
	return thrown
}

// ScriptError is an exception from Broadcast.
type ScriptError struct{ Description string }

func (e *ScriptError) Error() string { return e.Description }

package step

import (
	"context"
	"slices"
	"time"

	"github.com/onsi/biloba/internal/action"
	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/engine/network"
	"github.com/onsi/biloba/internal/engine/wait"
	"github.com/onsi/biloba/internal/explain"
	"github.com/onsi/biloba/internal/query"
	"github.com/onsi/biloba/internal/view"
)

const (
	// maxReadyWait bounds how long one attempt waits for the page to get ready.
	maxReadyWait = 1500 * time.Millisecond
	readyPause   = 4 * time.Millisecond
	// scriptStart is how long a script that was waited for is given to run once it has arrived.
	scriptStart = 50 * time.Millisecond
)

// Input describes the input that a step sends to the page.
type Input struct {
	Kind action.Input
	// ByScript is as in action.Signature.
	ByScript bool
	// Optional says that the step can do without a match.
	Optional bool
}

// AsInput gives the step as input. In an attempt that is part of a wait, it lets the page get ready first.
func (s Step) AsInput(input Input) Step {
	s.input = &input
	return s
}

// readiness is one attempt's wait. Its JSON is the page code's Question.
type readiness struct {
	Input    action.Input `json:"input"`
	First    bool         `json:"first"`
	Left     int64        `json:"left"`
	Scripts  bool         `json:"scripts"`
	Optional bool         `json:"optional"`

	deadline, sawScript time.Time
}

// runWhenReady waits until the page is ready for the step, or has had long enough, and runs it. The
// wait is inside the attempt, so that a poll whose time runs out meanwhile still acts.
func (s Step) runWhenReady(ctx context.Context, v view.View, q *query.Query) (any, error) {
	limit := min(maxReadyWait, v.CommandTimeout/4)
	if v.Timeout > 0 {
		limit = min(limit, v.Timeout)
	}
	r := readiness{Input: s.input.Kind, First: true, Optional: s.input.Optional, deadline: time.Now().Add(limit)}
	// The question costs no round trip if it can travel with the step's first command.
	asksItself := s.oneCommand
	if s.twoTracks && v.Realistic {
		asksItself = s.input.Kind != action.Text // A trusted pointer gesture begins by aiming, which uses TakeQuestion.
	}
	for ; ; r.First = false {
		r.update(v.Page())
		ready := true
		if !asksItself || !r.First {
			var err error
			if ready, err = r.ask(ctx, v, q, !asksItself); err != nil {
				return nil, err
			}
		}
		if r.Left <= 0 {
			return s.Run(ctx, v, q)
		}
		if ready {
			stepCtx := ctx
			if asksItself {
				question := r
				stepCtx = context.WithValue(ctx, questionKey{}, &pendingQuestion{&question})
			}
			if value, err := s.Run(stepCtx, v, q); !explain.HasProblem(err, "notReady") {
				return value, err
			}
		}
		if err := wait.Sleep(ctx, readyPause); err != nil {
			return nil, err
		}
	}
}

// ask asks the page whether it is ready for input to q. Before keys it also asks the documents around
// a frame, which can take the focus from it.
func (r readiness) ask(ctx context.Context, v view.View, q *query.Query, stepFollows bool) (bool, error) {
	ready := true
	if r.Input == action.Text && stepFollows {
		for i, frame := range v.Frames {
			outer, question := v, r
			outer.Frames, question.Input, question.Optional = v.Frames[:i], "", true
			answer, _ := outer.Command(ctx, frame, engine.Command{Op: "ready", Args: []any{question}})
			ready = ready && answer != false
		}
	}
	answer, err := v.Command(ctx, q, engine.Command{Op: "ready", Args: []any{r, stepFollows && ready}})
	if err != nil && (explain.AsProblem(err) == nil || explain.HasProblem(err, "missing", "missingFrame")) {
		return false, err
	}
	return ready && answer != false, nil // Any other problem is for the step to report.
}

// update notes the time that is left, and whether a script is on its way, which the page cannot see.
func (r *readiness) update(page *engine.Page) {
	now := time.Now()
	if slices.ContainsFunc(page.Network().InFlight(), func(request network.Request) bool {
		return request.IsPageScript() && now.Sub(request.Started) < maxReadyWait
	}) {
		r.sawScript = now
	}
	r.Left, r.Scripts = r.deadline.Sub(now).Milliseconds(), now.Sub(r.sawScript) < scriptStart
}

type questionKey struct{}

// pendingQuestion holds a question until a command takes it along. Only a step's first command may,
// since the step is run again if the page is not ready.
type pendingQuestion struct{ *readiness }

// TakeQuestion gives the Ready of a step's first command on its element, which then fails before it does
// anything if the page is not ready. It gives nil if the attempt does not want to know, or has asked.
func TakeQuestion(ctx context.Context) any {
	pending, _ := ctx.Value(questionKey{}).(*pendingQuestion)
	if pending == nil || pending.readiness == nil {
		return nil
	}
	question := pending.readiness
	pending.readiness = nil
	return question
}

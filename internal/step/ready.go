package step

import (
	"context"
	"slices"
	"time"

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

// AsInput gives the step as an action that, in an attempt that is part of a wait, lets the page get
// ready first.
func (s Step) AsInput() Step {
	s.Acts, s.input = true, true
	return s
}

// isInput also knows the two kinds of input that have no matcher form.
func (s Step) isInput() bool { return s.input || s.Name == "Press" || s.Name == "ClickEach" }

// inputKinds says what the page must be listening for, by the step's name.
var inputKinds = map[string]string{
	"Click": "click", "DblClick": "click", "MiddleClick": "click", "RightClick": "click", "Tap": "click", "ClickEach": "click",
	"Type": "text", "Press": "text", "SetValue": "text", "Fill": "text", "SetUpload": "text",
}

// aimFirst lists the steps whose trusted runner begins by aiming, which uses WithQuestion.
var aimFirst = []string{"Click", "DblClick", "MiddleClick", "RightClick", "Tap", "Hover", "ScrollWheel", "DragTo"}

// readiness is one attempt's wait. Its JSON is the page code's Question.
type readiness struct {
	Input    string `json:"input"`
	First    bool   `json:"first"`
	Left     int64  `json:"left"`
	Scripts  bool   `json:"scripts"`
	Optional bool   `json:"optional"`

	deadline, sawScript time.Time
}

// runWhenReady waits until the page is ready for the step, or has had long enough, and runs it. The
// wait is inside the attempt, so that a poll whose time runs out meanwhile still acts.
func (s Step) runWhenReady(ctx context.Context, v view.View, q *query.Query) (any, error) {
	limit := min(maxReadyWait, v.CommandTimeout/4)
	if v.Timeout > 0 {
		limit = min(limit, v.Timeout)
	}
	r := readiness{Input: inputKinds[s.Name], First: true, Optional: s.Name == "ClickEach", deadline: time.Now().Add(limit)}
	asksItself := s.oneCommand
	if s.twoTracks && v.Realistic {
		asksItself = slices.Contains(aimFirst, s.Name)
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
	if r.Input == "text" && stepFollows {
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
		return request.Kind == "Script" && now.Sub(request.Started) < maxReadyWait
	}) {
		r.sawScript = now
	}
	r.Left, r.Scripts = r.deadline.Sub(now).Milliseconds(), now.Sub(r.sawScript) < scriptStart
}

type questionKey struct{}

// pendingQuestion holds a question until a command takes it along. Only a step's first command may,
// since the step is run again if the page is not ready.
type pendingQuestion struct{ *readiness }

// WithQuestion makes a step's first command on its element ask whether the page is ready, if the attempt
// wants to know. The command then fails before it does anything if the page is not.
func WithQuestion(ctx context.Context, command engine.Command) engine.Command {
	if pending, _ := ctx.Value(questionKey{}).(*pendingQuestion); pending != nil && pending.readiness != nil {
		command.Args = append(slices.Clip(command.Args), map[string]any{"\x00ready": pending.readiness})
		pending.readiness = nil
	}
	return command
}

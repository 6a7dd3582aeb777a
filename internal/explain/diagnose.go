package explain

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/jsvalue"
	"github.com/onsi/biloba/internal/pagescript"
	"github.com/onsi/biloba/internal/query"
)

// diagnosisTimeout bounds all that one failure asks of the page in order to explain itself. The page
// stops its work then too.
const diagnosisTimeout = 2 * time.Second

// Asker runs a command on q, which may be nil, in the document that the frames lead to.
type Asker func(ctx context.Context, frames []*query.Query, q *query.Query, command engine.Command) (any, error)

// Diagnose asks the page why q, looked up in the frames, has the problem with this code. It gives
// lines to append to the failure's message, or nothing if the page cannot tell.
func Diagnose(ctx context.Context, ask Asker, frames []*query.Query, code string, q *query.Query) string {
	ctx, cancel := context.WithTimeout(ctx, diagnosisTimeout)
	defer cancel()
	if code == "missingFrame" {
		code = "missing"
	}
	if q == nil || !slices.Contains([]string{"missing", "ambiguous", "hidden", "disabled", "present", "frameOnly"}, code) {
		return ""
	}
	if at := slices.Index(frames, q); at >= 0 { // q is one of the frames, so it is looked up in those before it.
		frames = frames[:at]
	}
	hints, err := ask(ctx, frames, q, engine.Command{Op: "diagnose", Args: []any{code, q.TestID}, Module: pagescript.Diagnose(), Stoppable: true})
	if HasProblem(err, "missingFrame", "emptyFrame") {
		p := AsProblem(err)
		return "\n  The frame is missing: " + p.Error() + Diagnose(ctx, ask, frames, p.Problem, p.Query)
	}
	var lines []string
	for _, hint := range jsvalue.As[[]any](hints) {
		details := jsvalue.ListOf[string](hint)
		lines = append(lines, hintWords[details[0]](details[1:], q))
	}
	if code == "missing" && !slices.Contains(lines, lateHint) {
		if elsewhere := otherFrame(ctx, ask, q); elsewhere != "" {
			lines = []string{elsewhere}
		}
	}
	if len(lines) == 0 {
		return ""
	}
	return "\n  " + strings.Join(lines, "\n  ")
}

// otherFrame says in which other document of the tab the selector does match, nearest the top first.
func otherFrame(ctx context.Context, ask Asker, q *query.Query) string {
	const maxDepth = 3
	paths := [][]*query.Query{nil}
	for i := 0; i < len(paths) && ctx.Err() == nil; i++ {
		frames := paths[i]
		if count, _ := ask(ctx, frames, q, engine.Command{Op: "count", Stoppable: true}); jsvalue.As[float64](count) > 0 {
			if len(frames) == 0 {
				return "It matches in the main page, outside the frame."
			}
			call := "b"
			for _, frame := range frames {
				call += fmt.Sprintf(".Frame(%q)", frame.Source)
			}
			return "It matches inside a frame. Reach it with " + call + "."
		}
		if len(frames) < maxDepth && ctx.Err() == nil {
			children, _ := ask(ctx, frames, nil, engine.Command{Op: "frameSelectors", Module: pagescript.Diagnose(), Stoppable: true})
			for _, css := range jsvalue.ListOf[string](children) {
				paths = append(paths, append(slices.Clip(frames), query.CSS(css)))
			}
		}
	}
	return ""
}

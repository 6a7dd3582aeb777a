// Package explain puts failures into words: the problems that the page reports, the hints of a
// diagnosis, what a poll saw over time, and the state of the page.
package explain

import (
	"fmt"
	"maps"
	"strconv"

	"github.com/onsi/biloba/internal/text"
)

// problemKind is what Go knows about one of the problem codes that the page code reports.
type problemKind struct {
	// retryable says that the problem may go away by itself, so that the step is worth trying again.
	retryable bool
	words     func(p *Problem) string
}

// problemKinds has every kind, by its code. Each of the problems_*.go files adds those of one topic.
var problemKinds = map[string]problemKind{}

func defineProblems(kinds map[string]problemKind) { maps.Copy(problemKinds, kinds) }

// Error words the problem.
func (p *Problem) Error() string { return problemKinds[p.Problem].words(p) }

func (p *Problem) subject() string { return fmt.Sprintf("%s, matched by %s,", p.Element, p.Query) }

func (p *Problem) quoted() string { return strconv.Quote(text.Clip(p.Detail, 200)) }

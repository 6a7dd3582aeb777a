package step

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/pagescript"
	"github.com/onsi/biloba/internal/query"
	"github.com/onsi/biloba/internal/view"
)

// matches is what a selector found at one instant, with the outcome of some commands on each match.
// Steps run on one match after another, and are answered from it. A step that needs a further
// command gets errUnread, and all is then read again, so that no verdict mixes two instants.
type matches struct {
	view  view.View
	query *query.Query
	// kind is the kind of selector by which the page knows these elements.
	kind string
	// commands are run on each match. keys has the JSON of each.
	commands []engine.Command
	keys     []string

	page struct {
		Elements []string
		// Outcomes has the JSON of an engine.Outcome for each command and match.
		Outcomes [][]string
	}
	// others has the outcomes of commands on something else, such as the frame around the matches.
	others map[string]engine.Outcome
	// drawnOut says that something was learnt of the matches after that instant.
	drawnOut bool
}

var errUnread = errors.New("the matches must be read again")

// The page keeps the elements of this many lists, so that attempts from several goroutines do not mix theirs.
const keptLists = 32

var lists atomic.Uint32

func newMatches(v view.View, q *query.Query) *matches {
	// The page reads a field differently if a label found it, and tells by how the kind begins.
	return &matches{view: v, query: q, kind: fmt.Sprintf("%s#%d", q.Selector.Kind, lists.Add(1)%keptLists)}
}

func (m *matches) read(ctx context.Context) (err error) {
	modules := []string{pagescript.Each()}
	m.drawnOut, m.others = false, map[string]engine.Outcome{}
	for _, command := range m.commands {
		m.drawnOut = m.drawnOut || command.Awaits
		if command.Module != "" && !slices.Contains(modules, command.Module) {
			modules = append(modules, command.Module)
		}
	}
	outcome, err := m.view.Send(ctx, m.query, engine.Command{Op: "each", Args: []any{m.kind, m.commands}, Awaits: m.drawnOut,
		Module: "core=>{(" + strings.Join(modules, "\n)(core);(") + "\n)(core)}"})
	if err != nil || outcome.Problem != "" {
		_, err = view.ValueOf(outcome, err, m.query)
		return err
	}
	return json.Unmarshal(outcome.Value, &m.page)
}

// incomplete reports whether a step has asked for a command since the last read.
func (m *matches) incomplete() bool { return len(m.page.Outcomes) < len(m.commands) }

// changed reports whether the selector has come to find other elements while they were being judged.
func (m *matches) changed(ctx context.Context) (bool, error) {
	if !m.drawnOut {
		return false, nil
	}
	same, err := m.view.Command(ctx, m.query, engine.Command{Op: "sameMatches", Args: []any{m.kind}, Module: pagescript.Each()})
	return same == false, err
}

// one is the query of a single match.
func (m *matches) one(index int) *query.Query {
	return &query.Query{Selector: query.Selector{Kind: m.kind, Value: strconv.Itoa(index)}, Source: m.query.Source, Frame: m.query.Frame}
}

// run makes an attempt at a step on one match.
func (m *matches) run(ctx context.Context, s Step, index int) (any, error) {
	v := m.view
	if s.OnlyReads {
		v.Answer = m.answer
	} else {
		m.drawnOut = true
	}
	return s.Run(ctx, v, m.one(index))
}

func (m *matches) answer(ctx context.Context, v view.View, q *query.Query, command engine.Command) (outcome engine.Outcome, err error) {
	encoded, err := json.Marshal(command)
	if err != nil {
		return outcome, err
	}
	key := string(encoded)
	if q == nil || q.Selector.Kind != m.kind {
		key = fmt.Sprintf("%p %s", q, key)
		outcome, known := m.others[key]
		if !known {
			v.Answer = nil
			if outcome, err = v.Send(ctx, q, command); err == nil {
				m.others[key] = outcome
			}
		}
		return outcome, err
	}
	at := slices.Index(m.keys, key)
	if at < 0 {
		m.commands, m.keys = append(m.commands, command), append(m.keys, key)
	}
	if m.incomplete() {
		return outcome, errUnread
	}
	index, _ := strconv.Atoi(q.Selector.Value) // one wrote it.
	err = json.Unmarshal([]byte(m.page.Outcomes[at][index]), &outcome)
	return outcome, err
}

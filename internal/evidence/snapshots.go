package evidence

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/onsi/biloba/internal/ginkgohook"
	"github.com/onsi/biloba/internal/trace"
)

const (
	// maxSnapshotBytes bounds the snapshots of one spec. What they have in common counts once.
	maxSnapshotBytes = 64 << 20
	// snapshotWalk is how long the page may spend on a snapshot before it leaves out the rest.
	snapshotWalk    = 1500 * time.Millisecond
	snapshotTimeout = 3 * time.Second
)

// Why a step's snapshot is not whole. Each completes a note of the trace.
var (
	snapshotDropped = fmt.Sprintf("dropped, to keep the newest within %d MiB", maxSnapshotBytes>>20)
	snapshotCut     = fmt.Sprintf("cut short, since copying the page took over %s", snapshotWalk)
)

func (e *tracedStep) takeSnapshot() {
	t := e.tracer
	t.mu.Lock()
	wanted := t.snapshots
	t.mu.Unlock()
	if !wanted {
		return
	}
	ctx, cancel := context.WithTimeoutCause(ginkgohook.NodeContext(), snapshotTimeout, errors.New("the page did not answer in time"))
	defer cancel()
	snapshot, cut, err := e.copyPage(ctx, snapshotWalk)
	t.mu.Lock()
	defer t.mu.Unlock()
	if !slices.Contains(t.steps, e) { // Its spec has ended, or it has made room for later steps.
		return
	}
	if err != nil {
		if e.snapshot == nil {
			reason, _, _ := strings.Cut(err.Error(), "\n")
			e.snapshotFlaw = "not taken: " + reason
		}
		return
	}
	if t.keep(e, snapshot); cut {
		e.snapshotFlaw = snapshotCut
	}
}

// keep gives the step its snapshot, and drops the oldest others if there is no room. The caller holds the lock.
func (t *tracer) keep(e *tracedStep, snapshot *trace.Snapshot) {
	t.pieces.add(snapshot)
	t.pieces.remove(e.snapshot)
	e.snapshot, e.snapshotFlaw = snapshot, ""
	for _, old := range t.steps {
		if t.pieces.size > maxSnapshotBytes && old != e && old.snapshot != nil {
			t.pieces.remove(old.snapshot)
			old.snapshot, old.snapshotFlaw = nil, snapshotDropped
		}
	}
}

// snapshotNotes says which steps lack all or part of their snapshots, and why.
func snapshotNotes(steps []*tracedStep) (notes []string) {
	var flaws []string
	numbers := map[string][]int{}
	for i, s := range steps {
		if flaw := s.snapshotFlaw; flaw != "" {
			if numbers[flaw] == nil {
				flaws = append(flaws, flaw)
			}
			numbers[flaw] = append(numbers[flaw], i+1)
		}
	}
	for _, flaw := range flaws {
		which := numbers[flaw]
		subject := fmt.Sprintf("The snapshot of step %d was", which[0])
		if len(which) > 1 {
			subject = fmt.Sprintf("%d snapshots, from step %d to step %d, were", len(which), which[0], which[len(which)-1])
		}
		notes = append(notes, subject+" "+strings.TrimSuffix(flaw, ".")+".")
	}
	return notes
}

// pieceStore keeps one copy of each piece of HTML for as long as a snapshot has it.
type pieceStore struct {
	pieces map[string]*storedPiece
	size   int
}

type storedPiece struct {
	html string
	uses int
}

// add replaces the snapshot's pieces by the stored ones.
func (s *pieceStore) add(snapshot *trace.Snapshot) {
	if s.pieces == nil {
		s.pieces = map[string]*storedPiece{}
	}
	for i, html := range snapshot.Pieces {
		piece := s.pieces[html]
		if piece == nil {
			piece = &storedPiece{html: strings.Clone(html)} // A substring would keep the whole page in memory.
			s.pieces[piece.html] = piece
			s.size += len(html)
		}
		piece.uses++
		snapshot.Pieces[i] = piece.html
	}
}

// remove undoes add. The snapshot may be nil.
func (s *pieceStore) remove(snapshot *trace.Snapshot) {
	if snapshot == nil {
		return
	}
	for _, html := range snapshot.Pieces {
		piece := s.pieces[html]
		if piece.uses--; piece.uses == 0 {
			delete(s.pieces, html)
			s.size -= len(html)
		}
	}
}

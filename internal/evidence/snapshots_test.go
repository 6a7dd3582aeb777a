package evidence

import (
	"fmt"
	"strings"
	"testing"

	"github.com/onsi/gomega"

	"github.com/onsi/biloba/internal/trace"
)

func addStep(t *tracer, pieces ...string) {
	step := &tracedStep{tracer: t}
	t.steps = append(t.steps, step)
	t.keep(step, &trace.Snapshot{Pieces: pieces})
}

func TestSnapshotsCountWhatTheyShareOnce(t *testing.T) {
	g := gomega.NewWithT(t)
	var rows []string
	for i := range 20_000 {
		rows = append(rows, fmt.Sprintf(`<li class="row"><b>Row %d</b></li>`, i))
	}
	style := "<style>@media (width < 9px) {" + strings.Repeat("b{}", 1<<17) + "}</style>"
	var tr tracer
	var html string
	for i := range 80 {
		rows[i*200] = "<li>changed</li>"
		html = fmt.Sprintf("<html><title>%d</title>%s%s", i, style, strings.Join(rows, ""))
		addStep(&tr, trace.Split(html)...)
	}
	g.Expect(80 * len(html)).To(gomega.BeNumerically(">", maxSnapshotBytes))
	g.Expect(tr.pieces.size).To(gomega.BeNumerically("<", 3*len(html)))
	g.Expect(snapshotNotes(tr.steps)).To(gomega.BeEmpty())
	g.Expect(strings.Join(tr.steps[79].snapshot.Pieces, "")).To(gomega.Equal(html))
}

func TestTheNewestSnapshotsAreKept(t *testing.T) {
	g := gomega.NewWithT(t)
	var tr tracer
	for _, letter := range "abcde" {
		addStep(&tr, "<shared>", strings.Repeat(string(letter), 20<<20))
	}
	for i, s := range tr.steps {
		g.Expect(s.snapshot != nil).To(gomega.Equal(i >= 2), "step %d", i+1)
	}
	g.Expect(tr.pieces.size).To(gomega.Equal(len("<shared>") + 60<<20))
	g.Expect(snapshotNotes(tr.steps)).To(gomega.ConsistOf("2 snapshots, from step 1 to step 2, were dropped, to keep the newest within 64 MiB."))
}

package shake

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// EntryName is the name of the Ginkgo report entry in which a failed spec leaves its Record.
const EntryName = "Biloba shake"

// Disturbance is one change that was made to a spec's timing, such as a delayed response.
type Disturbance struct {
	ID string `json:"id"`
	// Words describe it, in a form that completes the sentence "fails when …".
	Words string `json:"words"`
}

// Record lists the disturbances of one run of a spec. Its String is read both by people and by Parse.
type Record struct {
	Seed         uint64
	Disturbances []Disturbance
	Replay       string
}

const replayLead = "Replay it with: "

func (r Record) String() string {
	var out strings.Builder
	fmt.Fprintf(&out, "Shaken with seed %d", r.Seed)
	if len(r.Disturbances) == 0 {
		out.WriteString(", which disturbed nothing in this spec")
	}
	out.WriteString(".\n")
	for _, d := range r.Disturbances {
		fmt.Fprintf(&out, "  [%s] %s\n", d.ID, strings.ReplaceAll(d.Words, "\n", " "))
	}
	return out.String() + replayLead + r.Replay
}

var (
	seedLine        = regexp.MustCompile(`^Shaken with seed (\d+)`)
	disturbanceLine = regexp.MustCompile(`(?m)^  \[(` + anyID + `)\] (.*)$`)
)

// Parse reads what String wrote.
func Parse(s string) (Record, bool) {
	head := seedLine.FindStringSubmatch(s)
	if head == nil {
		return Record{}, false
	}
	var r Record
	r.Seed, _ = strconv.ParseUint(head[1], 10, 64)
	for _, line := range disturbanceLine.FindAllStringSubmatch(s, -1) {
		r.Disturbances = append(r.Disturbances, Disturbance{line[1], line[2]})
	}
	_, r.Replay, _ = strings.Cut(s, "\n"+replayLead)
	return r, true
}

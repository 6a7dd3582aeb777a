package shake

import (
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"time"
)

// Timeline is what happened in one run of a spec, passed or failed. The hunt aims by it.
type Timeline struct {
	Spec   string
	Steps  []Step
	Events []Event
	// Disturbances are those that were made, and Fixes says by id what would make the spec safe from each.
	Disturbances []Disturbance
	Fixes        map[string]Fix
	// Needed lists the keys of the events that were being held when the spec could not go on without
	// one of them, and NeededBy is the key of the step that it had reached.
	Needed   []string
	NeededBy string
}

// Fix says what to change, and where.
type Fix struct {
	Words string
	// Proof is the id of an aim that does what Words advise, if there is one. If the spec fails even so, the
	// fault is the page's: Otherwise is then the advice, and Cause describes the disturbance.
	Proof, Otherwise, Cause string
}

// Step is one call of a spec, with all its attempts. Times count from the start of the spec.
type Step struct {
	Key string
	// Words name it and its line, as in "SetValue at admin_test.go:40".
	Words                  string
	Acts, Navigates, Waits bool
	Start, End             time.Duration
}

// Sensitive reports whether a step does or reads something that waiting longer would not put right.
func (s Step) Sensitive() bool { return !s.Navigates && (s.Acts || !s.Waits) }

// Event is a request or a timer, from when it was made until it was answered or fired.
type Event struct {
	Keys []string
	// Words name it, as in "GET /api/records/7".
	Words      string
	Group      Group
	Start, End time.Duration
}

// Group is a kind of event. The likelier a kind is to cause a race, the lower is its number.
type Group int

// The groups.
const (
	Data Group = iota
	StyleSheets
	Scripts
	Timers
	Documents
	Fonts
	Images
)

// Save writes the timeline to a new file in dir.
func (t Timeline) Save(dir string) error {
	file, err := os.CreateTemp(dir, "*.json")
	if err != nil {
		return err
	}
	return errors.Join(json.NewEncoder(file).Encode(t), file.Close())
}

// LoadTimelines reads the timelines in dir, by the names of their specs. It leaves out a file that was cut short.
func LoadTimelines(dir string) map[string]*Timeline {
	timelines := map[string]*Timeline{}
	files, _ := os.ReadDir(dir)
	for _, file := range files {
		var t Timeline
		if content, err := os.ReadFile(filepath.Join(dir, file.Name())); err == nil && json.Unmarshal(content, &t) == nil {
			timelines[t.Spec] = &t
		}
	}
	return timelines
}

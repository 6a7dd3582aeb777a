package shake

import (
	"crypto/sha256"
	"fmt"
	"regexp"
	"strings"
)

// Aim is a disturbance that puts one event and one step in a given order, whatever the seed.
type Aim struct {
	// Wait has the step wait for the event. Otherwise the event is held until just after the step.
	Wait bool
	// Event is one of an Event's keys, or Everything. Step is a Step's key.
	Event, Step string
}

// Everything is the Event of an Aim that waits until the page is quiet.
const Everything = "all"

const (
	seededID = `[0-9a-f]{6}`
	anyID    = seededID + `|(?:hold-` + seededID + `|wait-` + seededID + `|wait-` + Everything + `)-` + seededID
)

// ID is the aim's id, for BILOBA_SHAKE_ONLY.
func (a Aim) ID() string {
	if a.Wait {
		return "wait-" + a.Event + "-" + a.Step
	}
	return "hold-" + a.Event + "-" + a.Step
}

// Aims lists the aims among the ids in Only.
func (s Settings) Aims() (aims []Aim) {
	for _, id := range s.Only {
		if parts := strings.Split(id, "-"); len(parts) == 3 {
			aims = append(aims, Aim{Wait: parts[0] == "wait", Event: parts[1], Step: parts[2]})
		}
	}
	return aims
}

// Namer gives keys to the events and steps of one run of a spec, which it must see in order. No two specs
// have a key in common, so one run can carry the aims of several.
type Namer struct {
	spec string
	seen map[string]int
}

// NewNamer starts to count a spec's events and steps.
func NewNamer(spec string) *Namer { return &Namer{spec: spec, seen: map[string]int{}} }

func (n *Namer) key(identity string) string {
	sum := sha256.Sum256([]byte(n.spec + "\x00" + identity))
	return fmt.Sprintf("%x", sum[:3])
}

func (n *Namer) counted(identity string) string {
	n.seen[identity]++
	return n.key(fmt.Sprint(identity, " ", n.seen[identity]))
}

// Step gives the key of the next step with this name.
func (n *Namer) Step(name string) string { return n.counted("step " + Stable(name)) }

// numbered matches a part of a path that may be a record's id or a hash.
var numbered = regexp.MustCompile(`[^/.]*\d[^/.]*`)

// Request gives the keys of the next request, since any part of a URL may differ from run to run. They
// stand for its path, for its path and query on this occasion, for its path without ids, and for that
// on this occasion. novel says that the path has not been asked for before, as it has in polling.
func (n *Namer) Request(method, url string) (keys []string, novel bool) {
	whole := method + " " + Stable(Path(url))
	path, _, _ := strings.Cut(whole, "?")
	shape := numbered.ReplaceAllString(path, "*")
	n.seen["path "+path]++
	return []string{n.key("path " + path), n.counted("whole " + whole), n.key("shape " + shape), n.counted("shape " + shape)}, n.seen["path "+path] == 1
}

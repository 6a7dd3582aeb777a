// Package shake decides how a spec's timing is disturbed, and reads and writes the record of it.
//
// Each decision is a hash of the seed, the spec and the identity of an event. No port, clock or
// order of arrival goes into it, so a spec is disturbed alike alone and in any parallel run.
package shake

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/onsi/biloba/internal/env"
)

// The variables that govern shaking.
const (
	SeedVariable   = "BILOBA_SHAKE"
	OnlyVariable   = "BILOBA_SHAKE_ONLY"
	BudgetVariable = "BILOBA_SHAKE_BUDGET"
	// TimelinesVariable is how the hunt tells a suite where to leave its timelines. It is not for users.
	TimelinesVariable = "_BILOBA_TIMELINES"
	// HurryVariable is how the hunt sets Settings.Hurried. It is not for users either.
	HurryVariable = "_BILOBA_HURRY"
)

// DefaultBudget is the longest delay of one event.
const DefaultBudget = 250 * time.Millisecond

// Settings say how a whole run is shaken.
type Settings struct {
	Seed   uint64
	Budget time.Duration
	// Only, unless it is nil, lists the ids of the only disturbances to make.
	Only []string
	// Timelines, unless it is empty, is the folder for each spec's Timeline.
	Timelines string
	// Watching says that there is no seed: specs are only watched, for their timelines.
	Watching bool
	// Hurried has a failing poll give up once its page has settled. Such a failure proves nothing.
	Hurried bool
}

var randomSeed = sync.OnceValue(func() uint64 { return 1 + rand.Uint64N(999_999) })

var idPattern = regexp.MustCompile(`^(?:` + anyID + `)$`)

// FromEnvironment reads the variables that govern shaking. It returns nil when shaking is off and
// no hunt is watching.
func FromEnvironment() (*Settings, error) {
	seed := strings.ToLower(env.Optional(SeedVariable, "off", "false", "no", "none"))
	s := &Settings{Seed: randomSeed(), Timelines: env.Get(TimelinesVariable)}
	s.Hurried = s.Timelines != "" && env.Get(HurryVariable) != ""
	if seed == "" && s.Timelines != "" {
		return &Settings{Only: []string{}, Timelines: s.Timelines, Watching: true, Hurried: s.Hurried}, nil
	} else if seed == "" {
		return nil, nil
	}
	var err error
	if seed != "random" {
		if s.Seed, err = strconv.ParseUint(seed, 10, 64); err != nil {
			return nil, fmt.Errorf("%s=%q is neither a whole number nor the word random or off", SeedVariable, env.Get(SeedVariable))
		}
	}
	if s.Budget, err = env.Duration(BudgetVariable, DefaultBudget); err != nil {
		return nil, err
	}
	switch only := strings.ToLower(env.Optional(OnlyVariable, "all")); only {
	case "":
	case "none":
		s.Only = []string{}
	default:
		s.Only = strings.FieldsFunc(only, func(r rune) bool { return r == ',' || r == ' ' })
		if i := slices.IndexFunc(s.Only, func(id string) bool { return !idPattern.MatchString(id) }); i >= 0 {
			return nil, fmt.Errorf("%s has %q, which is not the id of a disturbance, such as 3fa9c1", OnlyVariable, s.Only[i])
		}
	}
	return s, nil
}

// Environment gives the NAME=value pairs that reproduce the settings.
func (s Settings) Environment() []string {
	if s.Watching {
		return nil
	}
	pairs := []string{fmt.Sprintf("%s=%d", SeedVariable, s.Seed)}
	if s.Budget != DefaultBudget && s.Budget != 0 {
		pairs = append(pairs, fmt.Sprintf("%s=%s", BudgetVariable, s.Budget))
	}
	if len(s.Only) > 0 {
		pairs = append(pairs, OnlyVariable+"="+strings.Join(s.Only, ","))
	} else if s.Only != nil {
		pairs = append(pairs, OnlyVariable+"=none")
	}
	return pairs
}

// Kind is a way in which a slow machine or network disturbs timing.
type Kind struct {
	name string
	// chance is the share of events that are disturbed, and share the part of the budget that one may take.
	chance, share float64
}

// The kinds of disturbance. js/ondemand/shake.js decides about timers.
var (
	Response = Kind{"response", 0.5, 1}
	Pause    = Kind{"pause", 0.3, 1}
	CPU      = Kind{"cpu", 0.2, 1}
)

// maxOccurrences is how many repeats of the same event may be disturbed. In a loop, more would add up
// to a delay that fails even a correct spec.
const maxOccurrences = 4

// Plan makes the decisions for one run of one spec. It is safe for concurrent use.
type Plan struct {
	Settings
	spec string

	mu   sync.Mutex
	seen map[string]int
}

// For returns a new Plan for one run of the named spec.
func (s Settings) For(spec string) *Plan {
	return &Plan{Settings: s, spec: spec, seen: map[string]int{}}
}

// Spec is the name of the spec.
func (p *Plan) Spec() string { return p.spec }

// Key is the seed for the decisions that the page's JavaScript makes, which are those about timers.
func (p *Plan) Key() uint32 { return binary.BigEndian.Uint32(p.hash("page")) }

func (p *Plan) hash(identity string) []byte {
	sum := sha256.Sum256(fmt.Appendf(nil, "%d\x00%s\x00%s", p.Seed, p.spec, identity))
	return sum[:]
}

// Decision says how to disturb one event.
type Decision struct {
	ID string
	// Occurrence counts the events of the same identity from 1.
	Occurrence int
	// Strength is from 0.3 to 1, and Delay is that much of the kind's budget.
	Strength float64
	Delay    time.Duration
}

// Decide counts one more event, and reports whether and how to disturb it. identity names the event in a
// way that is the same in every run, such as a request's method and path.
func (p *Plan) Decide(kind Kind, identity string) (Decision, bool) {
	identity = kind.name + " " + identity
	p.mu.Lock()
	p.seen[identity]++
	d := Decision{Occurrence: p.seen[identity]}
	p.mu.Unlock()
	sum := p.hash(fmt.Sprint(identity, " ", d.Occurrence))
	fraction := func(at int) float64 { return float64(binary.BigEndian.Uint32(sum[at:])) / (1 << 32) }
	d.ID, d.Strength = fmt.Sprintf("%x", sum[:3]), 0.3+0.7*fraction(8)
	d.Delay = time.Duration(float64(p.Budget) * kind.share * d.Strength).Truncate(time.Millisecond)
	return d, d.Occurrence <= maxOccurrences && fraction(4) < kind.chance && (p.Only == nil || slices.Contains(p.Only, d.ID))
}

var (
	urlOrigin = regexp.MustCompile(`[a-z]+://[^/\s]*`)
	// volatile matches what differs from run to run: ports, timestamps, random numbers and ids.
	volatile = regexp.MustCompile(`(?i)[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}|[0-9a-f]{16,}|\d+\.\d{6,}|\d{9,}|(:|%3A)\d{4,5}\b`)
)

// Path drops the scheme, host and port of a URL.
func Path(url string) string {
	if at := urlOrigin.FindStringIndex(url); at != nil && at[0] == 0 {
		return url[at[1]:]
	}
	return url
}

// Stable removes from s what differs between runs: origins, ports, timestamps, random numbers and ids.
func Stable(s string) string {
	return volatile.ReplaceAllString(urlOrigin.ReplaceAllString(s, ""), "*")
}

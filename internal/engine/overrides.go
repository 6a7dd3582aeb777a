package engine

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/onsi/biloba/internal/wire"
)

// override is a setting that holds in every target of a realm, those to come as well, until the
// next spec.
type override struct {
	key string
	// apply and undo give the commands that they sent: none if the target is not of their kind.
	apply, undo func(*target) []*wire.Pending
}

type overrides struct {
	mu   sync.Mutex
	list []*override
}

// sendTo makes an apply or undo of one command, for the kinds of target that are listed.
func sendTo(method string, params any, kinds ...string) func(*target) []*wire.Pending {
	return func(t *target) []*wire.Pending {
		if len(kinds) > 0 && !slices.Contains(kinds, t.kind) {
			return nil
		}
		return []*wire.Pending{t.Send(method, params)}
	}
}

// catchUp applies the overrides that a target does not have yet.
func (o *overrides) catchUp(t *target) (commands []*wire.Pending) {
	o.mu.Lock()
	defer o.mu.Unlock()
	for _, setting := range o.list {
		if t.applied[setting.key] != setting {
			if t.applied == nil {
				t.applied = map[string]*override{}
			}
			t.applied[setting.key] = setting
			commands = append(commands, setting.apply(t)...)
		}
	}
	return commands
}

// bystanderDeadline is how long a setting waits for the realm's other targets. One that is busy
// still gets it before anything later.
const bystanderDeadline = 2 * time.Second

// override puts a setting in force, in place of any with its key. Only the page's own refusal counts.
func (p *Page) override(ctx context.Context, setting *override) error {
	if err := p.Usable(); err != nil {
		return err
	}
	o := &p.realm.overrides
	o.mu.Lock()
	before := slices.Clone(o.list)
	o.list = append(slices.DeleteFunc(o.list, func(old *override) bool { return old.key == setting.key }), setting)
	o.mu.Unlock()
	if err := wire.WaitAll(ctx, o.catchUp(p.main)...); err != nil {
		if wire.Refused(err) != "" {
			o.mu.Lock()
			o.list = before
			o.mu.Unlock()
		}
		return err
	}
	var others []*wire.Pending
	for _, t := range p.realm.targets() {
		others = append(others, o.catchUp(t)...)
	}
	brief, cancel := context.WithTimeout(ctx, bystanderDeadline)
	defer cancel()
	_ = wire.WaitAll(brief, others...)
	return nil
}

// undo lifts the overrides that are picked.
func (r *Realm) undo(picked func(key string) bool) (commands []*wire.Pending) {
	targets := r.targets()
	o := &r.overrides
	o.mu.Lock()
	defer o.mu.Unlock()
	o.list = slices.DeleteFunc(o.list, func(setting *override) bool {
		if !picked(setting.key) {
			return false
		}
		for _, t := range targets {
			delete(t.applied, setting.key)
			if sent := setting.undo(t); t.kind == "page" && t.page.Err() == nil {
				commands = append(commands, sent...)
			}
		}
		return true
	})
	return commands
}

func (r *Realm) targets() []*target {
	return r.browser.targetsWhere(func(t *target) bool { return t.page.realm == r })
}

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

// release takes an override off some targets, until they next catch up.
func (o *overrides) release(key string, targets ...*target) (commands []*wire.Pending) {
	o.mu.Lock()
	defer o.mu.Unlock()
	for _, t := range targets {
		if setting := t.applied[key]; setting != nil {
			delete(t.applied, key)
			commands = append(commands, setting.undo(t)...)
		}
	}
	return commands
}

// perProcess lists the overrides that one target holds for all in its process. Chrome lets no other
// change them, and drops them when the holder leaves.
var perProcess = []string{setTimezone, setLocale}

// reclaim has the targets that remain take over what one that left may have held.
func (r *Realm) reclaim() {
	o := &r.overrides
	o.mu.Lock()
	defer o.mu.Unlock()
	for _, setting := range o.list {
		if slices.Contains(perProcess, setting.key) {
			for _, t := range r.targets() {
				if t.applied[setting.key] == setting {
					setting.apply(t)
				}
			}
		}
	}
}

// awaitBriefly waits for each command, refused or not, until the bystanders' deadline.
func awaitBriefly(ctx context.Context, commands []*wire.Pending) {
	brief, cancel := context.WithTimeout(ctx, bystanderDeadline)
	defer cancel()
	for _, command := range commands {
		_ = command.Wait(brief, nil)
	}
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
	if slices.Contains(perProcess, setting.key) {
		awaitBriefly(ctx, o.release(setting.key, p.realm.targets()...))
	}
	o.mu.Lock()
	before := slices.Clone(o.list)
	o.list = append(slices.DeleteFunc(o.list, func(old *override) bool { return old.key == setting.key }), setting)
	o.mu.Unlock()
	err := wire.WaitAll(ctx, o.catchUp(p.main)...)
	if wire.Refused(err) != "" {
		o.mu.Lock()
		o.list = before
		delete(p.main.applied, setting.key)
		o.mu.Unlock()
	}
	var others []*wire.Pending
	for _, t := range p.realm.targets() {
		others = append(others, o.catchUp(t)...)
	}
	awaitBriefly(ctx, others)
	return err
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

package target

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/chromedp/cdproto/cdp"

	"github.com/onsi/biloba/internal/wire"
)

// Override is a setting that holds in every target of a browser context, future ones included,
// until the next spec.
type Override struct {
	// Key identifies the setting. A later override with the same key replaces this one.
	Key         string
	Apply, Undo Action
	// PerProcess marks a setting that one target holds for all targets in its process. Chrome lets
	// no other target change it, and drops it when the holder leaves the process.
	PerProcess bool
}

// Action sends commands to a target and returns them. It sends none to a target that it does not concern.
type Action func(*Target) []*wire.Pending

// SendTo makes an Action of one command, for the listed kinds of target, or for all if none is listed.
func SendTo[P, R any](command cdp.Command[P, R], params P, kinds ...Kind) Action {
	return func(t *Target) []*wire.Pending {
		if len(kinds) > 0 && !slices.Contains(kinds, t.Kind) {
			return nil
		}
		return []*wire.Pending{wire.Send(t, command, params)}
	}
}

// Overrides holds the overrides that are in force in one browser context.
type Overrides struct {
	targets func() []*Target

	mu   sync.Mutex
	list []*Override
}

// NewOverrides takes a function that lists the browser context's present targets.
func NewOverrides(targets func() []*Target) *Overrides { return &Overrides{targets: targets} }

// Set puts an override in force, in place of any with its key. It fails only if page's main target
// does. If that target refuses the override, the earlier one stays.
func (o *Overrides) Set(ctx context.Context, page Page, setting *Override) error {
	if err := page.Usable(); err != nil {
		return err
	}
	if setting.PerProcess {
		AwaitBriefly(ctx, o.Suspend(setting.Key, o.targets()...))
	}
	o.mu.Lock()
	before := slices.Clone(o.list)
	o.list = append(slices.DeleteFunc(o.list, func(old *Override) bool { return old.Key == setting.Key }), setting)
	o.mu.Unlock()
	err := wire.WaitAll(ctx, o.ApplyMissing(page.Main())...)
	if wire.Refused(err) != "" {
		o.mu.Lock()
		o.list = before
		delete(page.Main().applied, setting.Key)
		o.mu.Unlock()
	}
	var others []*wire.Pending
	for _, t := range o.targets() {
		others = append(others, o.ApplyMissing(t)...)
	}
	AwaitBriefly(ctx, others)
	return err
}

// ApplyMissing applies the overrides that a target does not have yet.
func (o *Overrides) ApplyMissing(t *Target) (commands []*wire.Pending) {
	o.mu.Lock()
	defer o.mu.Unlock()
	for _, setting := range o.list {
		if t.applied[setting.Key] != setting {
			if t.applied == nil {
				t.applied = map[string]*Override{}
			}
			t.applied[setting.Key] = setting
			commands = append(commands, setting.Apply(t)...)
		}
	}
	return commands
}

// Suspend undoes an override in some targets, until ApplyMissing is next called for them.
func (o *Overrides) Suspend(key string, targets ...*Target) (commands []*wire.Pending) {
	o.mu.Lock()
	defer o.mu.Unlock()
	for _, t := range targets {
		if setting := t.applied[key]; setting != nil {
			delete(t.applied, key)
			commands = append(commands, setting.Undo(t)...)
		}
	}
	return commands
}

// ReapplyPerProcess sends the PerProcess overrides again. Call it when a target may have left its
// process, so that one of those that remain becomes the holder.
func (o *Overrides) ReapplyPerProcess() {
	o.mu.Lock()
	defer o.mu.Unlock()
	for _, setting := range o.list {
		if setting.PerProcess {
			for _, t := range o.targets() {
				if t.applied[setting.Key] == setting {
					setting.Apply(t)
				}
			}
		}
	}
}

// Remove undoes the override with a key, in every target. It returns only the commands that went to
// live pages, which are those worth waiting for.
func (o *Overrides) Remove(key string) []*wire.Pending {
	return o.remove(func(setting *Override) bool { return setting.Key == key })
}

// Reset is Remove for every override.
func (o *Overrides) Reset() []*wire.Pending { return o.remove(func(*Override) bool { return true }) }

func (o *Overrides) remove(picked func(*Override) bool) (commands []*wire.Pending) {
	targets := o.targets()
	o.mu.Lock()
	defer o.mu.Unlock()
	o.list = slices.DeleteFunc(o.list, func(setting *Override) bool {
		if !picked(setting) {
			return false
		}
		for _, t := range targets {
			delete(t.applied, setting.Key)
			if sent := setting.Undo(t); t.Kind == KindPage && t.Page.Err() == nil {
				commands = append(commands, sent...)
			}
		}
		return true
	})
	return commands
}

// briefWait is how long Set waits for targets other than the caller's page. One that is busy for
// longer still gets the setting before any later command.
const briefWait = 2 * time.Second

// AwaitBriefly waits for commands whose outcome does not matter, for two seconds in all at most.
func AwaitBriefly(ctx context.Context, commands []*wire.Pending) {
	brief, cancel := context.WithTimeout(ctx, briefWait)
	defer cancel()
	for _, command := range commands {
		_ = command.Wait(brief, nil)
	}
}

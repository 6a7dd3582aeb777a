package endpoint

import (
	"testing"
	"time"
)

func TestLeaseIsDueAtHalfOfTheLimit(t *testing.T) {
	const s = time.Second
	for name, c := range map[string]struct {
		age, setting, cutAt time.Duration
		pooled, guess, due  bool
	}{
		"a young session of a pool":   {age: 5 * s, pooled: true, guess: true},
		"an old session of a pool":    {age: 16 * s, pooled: true, guess: true, due: true},
		"a plain browser":             {age: time.Hour, guess: true},
		"a pool with a longer limit":  {age: 60 * s, setting: 300 * s, pooled: true, guess: true},
		"a pool with no limit":        {age: time.Hour, setting: -1, cutAt: time.Hour, pooled: true, guess: true},
		"a learnt limit":              {age: 31 * s, cutAt: 60 * s, guess: true, due: true},
		"a cut that was outlived":     {age: 130 * s, cutAt: 60 * s, guess: true},
		"kept state, with no setting": {age: 31 * s, cutAt: 60 * s, pooled: true},
		"kept state, with a setting":  {age: 31 * s, setting: 60 * s, due: true},
	} {
		if c.cutAt > 0 {
			(&Lease{address: name, began: time.Now().Add(-c.cutAt)}).Cut()
		}
		lease := &Lease{address: name, began: time.Now().Add(-c.age), setting: c.setting, pooled: c.pooled}
		if due := lease.Due(c.guess); due != c.due {
			t.Errorf("%s: Due is %t", name, due)
		}
	}
}

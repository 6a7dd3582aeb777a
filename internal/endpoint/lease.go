package endpoint

import (
	"fmt"
	"sync"
	"time"
)

const (
	// assumedLimit is the session limit of a pool that has not shown its own. It is the default of browserless.
	assumedLimit = 30 * time.Second
	// shortestLimit tells a session limit from a browser that died as it started.
	shortestLimit = time.Second
)

// learnt has, for each address, the age of the oldest connection that the other side ended.
var learnt = struct {
	sync.Mutex
	limits map[string]time.Duration
}{limits: map[string]time.Duration{}}

// Lease is the time for which a connection may be kept. Pools, and gateways too, end a session at a
// fixed age and do not say so beforehand. A nil Lease never runs out.
type Lease struct {
	address string
	began   time.Time
	setting time.Duration
	pooled  bool
}

// Lease starts the lease of a new connection. It is nil unless the address is one of the URLs.
func (s Settings) Lease(address string, conn *Conn) *Lease {
	if s.For(address).URLs == nil {
		return nil
	}
	return &Lease{address: address, began: time.Now(), setting: s.SessionLimit, pooled: conn.pooled}
}

// Due reports whether half of the limit has passed, so that the next spec should get a new connection.
// If no limit is set, guess allows for one that was learnt, or else the one that is assumed of a pool.
func (l *Lease) Due(guess bool) bool {
	if l == nil {
		return false
	}
	age, limit := time.Since(l.began), l.setting
	if limit == 0 && guess {
		limit = l.guessLimit(age)
	}
	return limit > 0 && age > limit/2
}

// guessLimit gives 0 for none. The connection is still open at age.
func (l *Lease) guessLimit(age time.Duration) time.Duration {
	learnt.Lock()
	defer learnt.Unlock()
	if limit := learnt.limits[l.address]; age < 2*limit {
		return limit
	}
	delete(learnt.limits, l.address) // That cut was an accident.
	if l.pooled {
		return assumedLimit
	}
	return 0
}

// Cut notes that the other side has just ended the connection, and gives the likely cause, or "".
func (l *Lease) Cut() string {
	if l == nil {
		return ""
	}
	age := time.Since(l.began)
	if age < shortestLimit {
		return ""
	}
	learnt.Lock()
	defer learnt.Unlock()
	learnt.limits[l.address] = max(learnt.limits[l.address], age)
	advice := "set " + SessionLimitVariable + " to that limit"
	if l.setting > 0 {
		advice = fmt.Sprintf("check that %s, which is %s, is not above it", SessionLimitVariable, l.setting)
	}
	return fmt.Sprintf("The connection to %s ended after %s. If that is a pool's session limit, %s. Biloba connects anew between specs "+
		"once half of it has passed, so the pool must allow twice the time of the longest spec.", Redact(l.address), age.Round(100*time.Millisecond), advice)
}

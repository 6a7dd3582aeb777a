package chrome

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"time"
)

const recordFile = "endpoint.json"

// A record tells other processes where an Instance's Chrome is now, and where it has been.
type record struct {
	Endpoint Endpoint
	URLs     []string
}

func keyFile(key string) string { return fmt.Sprintf("key-%x", sha256.Sum256([]byte(key))) }

// Publish lets this user's processes Lookup the Chrome by key, until it is stopped.
func (i *Instance) Publish(key string) error {
	i.mu.Lock()
	defer i.mu.Unlock()
	if i.ctx.Err() != nil {
		return errStopped
	}
	return i.home.write(keyFile(key), time.Now())
}

// Lookup gives the current Endpoint of the live Instance that published key last. It does not wait for one.
func Lookup(key string) (Endpoint, error) {
	var found record
	var latest time.Time
	for _, h := range homes() {
		var published time.Time
		var r record
		if h.read(keyFile(key), &published) && published.After(latest) && h.owned() && h.read(recordFile, &r) {
			found, latest = r, published
		}
	}
	if latest.IsZero() {
		return Endpoint{}, fmt.Errorf("no running Chrome has been handed over to this run (looked in %s)", os.TempDir())
	}
	return found.Endpoint, nil
}

// Describe gives the Endpoint of the live Instance whose Chrome listens on url. If that Chrome has been
// restarted since, the Endpoint is its successor's.
func Describe(url string) (Endpoint, bool) {
	for _, h := range homes() {
		var r record
		if h.read(recordFile, &r) && slices.Contains(r.URLs, url) && h.owned() {
			return r.Endpoint, true
		}
	}
	return Endpoint{}, false
}

// write replaces a file in one step, so that no reader sees half of it.
func (h home) write(name string, value any) error {
	data, err := json.Marshal(value)
	if err == nil {
		err = os.WriteFile(h.path(name+".new"), data, 0o600)
	}
	if err == nil {
		err = os.Rename(h.path(name+".new"), h.path(name))
	}
	if err != nil {
		return fmt.Errorf("could not hand Chrome over to other processes: %w", err)
	}
	return nil
}

func (h home) read(name string, into any) bool {
	data, err := os.ReadFile(h.path(name))
	return err == nil && json.Unmarshal(data, into) == nil
}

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

// An endpointRecord is the file that tells other processes the current Endpoint of an Instance, and the
// URLs that its Chrome has had across restarts.
type endpointRecord struct {
	Endpoint Endpoint
	URLs     []string
}

func keyFile(key string) string { return fmt.Sprintf("key-%x", sha256.Sum256([]byte(key))) }

// Publish lets other processes of the same user find this Chrome with Lookup(key), until it is stopped.
func (i *Instance) Publish(key string) error {
	i.mu.Lock()
	defer i.mu.Unlock()
	if i.ctx.Err() != nil {
		return errStopped
	}
	return i.dir.write(keyFile(key), time.Now())
}

// Lookup gives the current Endpoint of the live Instance that published key last. It does not wait for one.
func Lookup(key string) (Endpoint, error) {
	var found endpointRecord
	var latest time.Time
	for _, d := range runDirs() {
		var published time.Time
		var r endpointRecord
		if d.read(keyFile(key), &published) && published.After(latest) && d.ownerAlive() && d.read(recordFile, &r) {
			found, latest = r, published
		}
	}
	if latest.IsZero() {
		return Endpoint{}, fmt.Errorf("no running Chrome has been handed over to this run (looked in %s)", os.TempDir())
	}
	return found.Endpoint, nil
}

// LookupURL gives the Endpoint of the live Instance whose Chrome listens on url. If that Chrome has been
// restarted since, the Endpoint is that of the new one.
func LookupURL(url string) (Endpoint, bool) {
	for _, d := range runDirs() {
		var r endpointRecord
		if d.read(recordFile, &r) && slices.Contains(r.URLs, url) && d.ownerAlive() {
			return r.Endpoint, true
		}
	}
	return Endpoint{}, false
}

// write stores value as JSON in a file of d. It replaces the file atomically, so that no reader sees half of it.
func (d runDir) write(name string, value any) error {
	data, err := json.Marshal(value)
	if err == nil {
		err = os.WriteFile(d.path(name+".new"), data, 0o600)
	}
	if err == nil {
		err = os.Rename(d.path(name+".new"), d.path(name))
	}
	if err != nil {
		return fmt.Errorf("could not hand Chrome over to other processes: %w", err)
	}
	return nil
}

func (d runDir) read(name string, into any) bool {
	data, err := os.ReadFile(d.path(name))
	return err == nil && json.Unmarshal(data, into) == nil
}

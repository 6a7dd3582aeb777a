package savedstate

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/pagescript"
	"github.com/onsi/biloba/internal/view"
)

// Database is one IndexedDB database.
type Database struct {
	Name    string  `json:"name"`
	Version uint64  `json:"version"`
	Stores  []Store `json:"stores,omitempty"`
}

// Store is an object store.
type Store struct {
	Name string `json:"name"`
	// KeyPath is a string or a list of strings. Without one, each record has its own Key.
	KeyPath       json.RawMessage `json:"keyPath,omitempty"`
	AutoIncrement bool            `json:"autoIncrement,omitempty"`
	// NextKey is the number that the key generator gives next.
	NextKey uint64   `json:"nextKey,omitempty"`
	Indexes []Index  `json:"indexes,omitempty"`
	Records []Record `json:"records,omitempty"`
}

// Index is an index of a store.
type Index struct {
	Name       string          `json:"name"`
	KeyPath    json.RawMessage `json:"keyPath"`
	Unique     bool            `json:"unique,omitempty"`
	MultiEntry bool            `json:"multiEntry,omitempty"`
}

// Record is a key and a value, as js/ondemand/stored_values.js writes them.
type Record struct {
	Key   json.RawMessage `json:"key,omitempty"`
	Value json.RawMessage `json:"value"`
}

// checkDatabases finds the omissions that the page would take for something else.
func checkDatabases(databases []Database) error {
	seen := map[string]bool{}
	for _, db := range databases {
		if seen[db.Name] {
			return fmt.Errorf("the database %q is there twice", db.Name)
		}
		seen[db.Name] = true
		if db.Version == 0 {
			return fmt.Errorf(`the database %q needs a "version" of 1 or more`, db.Name)
		}
		for _, store := range db.Stores {
			for _, index := range store.Indexes {
				if index.KeyPath == nil {
					return fmt.Errorf(`database %q, store %q: the index %q has no "keyPath"`, db.Name, store.Name, index.Name)
				}
			}
			for i, record := range store.Records {
				if record.Value == nil {
					return fmt.Errorf(`database %q, store %q: record %d has no "value"`, db.Name, store.Name, i+1)
				}
			}
		}
	}
	return nil
}

// takeDatabases reads the IndexedDB of a document's origin. unsaved describes what it had to leave out.
func takeDatabases(ctx context.Context, d *engine.Document) (databases []Database, unsaved []string, err error) {
	encoded, err := view.Ask[string](ctx, d, nil, engine.Command{Module: pagescript.Databases(), Op: "saveDatabases", Awaits: true})
	if err != nil {
		return nil, nil, err
	}
	var taken struct {
		Databases []Database
		Unsaved   []string
	}
	err = json.Unmarshal([]byte(encoded), &taken)
	return taken.Databases, taken.Unsaved, err
}

// maxClearings bounds the contest with a page that opens its database again as soon as it is closed.
const maxClearings = 3

// restoreDatabases replaces the IndexedDB of a document's origin. It closes the page's connections
// only if they are in the way.
func restoreDatabases(ctx context.Context, d *engine.Document, origin string, databases []Database) error {
	command := engine.Command{Module: pagescript.Databases(), Op: "restoreDatabases", Awaits: true}
	for clearings := 0; ; clearings++ {
		command.Args = []any{append([]Database{}, databases...), clearings > 0}
		result, err := view.Ask[struct {
			Problem string
			Busy    bool
		}](ctx, d, nil, command)
		if err != nil || result.Problem == "" {
			return err
		}
		if !result.Busy || clearings == maxClearings {
			return fmt.Errorf("the IndexedDB of %s cannot be restored: %s", origin, result.Problem)
		}
		if err := d.ClearDatabases(ctx); err != nil {
			return err
		}
	}
}

// Package openapi holds a page's calls, and the stubs that answer them, to an OpenAPI 3.0 or 3.1
// description of the API.
//
// [Load] reads the description. [API.Check] fails a spec when a call or an answer breaks it, unless
// [API.Excuse] has said that this is deliberate. [API.Stub] answers in place of a server.
package openapi

import (
	"errors"
	"regexp"

	"github.com/onsi/biloba/internal/text"
)

// API is a loaded description. It is safe for concurrent use, so a suite can load it once.
type API struct {
	// path is the description's file.
	path       string
	operations []*operation
	// bases are the paths of all the description's servers.
	bases   []base
	schemas *schemaSet
}

// Load reads an OpenAPI 3.0 or 3.1 description in YAML or JSON, and the local files that its $refs
// name. It never uses the network. A file may have up to 32 MiB. An error names the file and the line.
func Load(path string) (*API, error) {
	api, err := load(path)
	if err != nil {
		return nil, loadError{err}
	}
	return api, nil
}

// loadError keeps a file's text from reaching a terminal as it is.
type loadError struct{ cause error }

func (e loadError) Error() string { return "openapi: " + text.Safe(e.cause.Error()) }
func (e loadError) Unwrap() error { return e.cause }

var supportedVersion = regexp.MustCompile(`^3(\.0|(\.1))?(\.\d+.*)?$`)

func load(path string) (*API, error) {
	f, err := readFile(path)
	if err != nil {
		return nil, err
	}
	version := f.root.get("openapi")
	switch swagger := f.root.get("swagger"); {
	case version == nil && swagger != nil:
		return nil, swagger.errorf("this is Swagger 2.0, which is not supported. Convert it to OpenAPI 3.0 or 3.1")
	case version == nil:
		return nil, f.root.errorf(`this is not an OpenAPI description: it has no "openapi" field`)
	}
	parts := supportedVersion.FindStringSubmatch(version.string())
	if parts == nil || parts[1] == "" && parts[3] != "" {
		return nil, version.errorf("OpenAPI %s is not supported, only 3.0 and 3.1", quote(version.string()))
	}
	r := &reader{
		root: f.root, legacy: parts[2] == "", files: map[string]*file{realPath(path): f},
		schemas: newSchemaSet(), ids: map[schemaUse]string{},
	}
	api := &API{path: path, schemas: r.schemas}
	r.readPaths(api)
	components := r.field(r.object(f.root.get("components"), `"components"`), "schemas", objectKind)
	for _, name := range components.names() {
		if name != "$ref" {
			r.refer(components.get(name), false)
		}
	}
	r.readPending()
	if r.err == nil && len(api.operations) == 0 {
		return nil, errors.New(path + " describes no operation under \"paths\"")
	}
	return api, r.err
}

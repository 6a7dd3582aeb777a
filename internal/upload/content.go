package upload

import (
	"context"
	"fmt"
	"mime"
	"os"
	"path"
	"slices"
	"strings"
	"sync"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/view"
)

// load gives the items as d needs them to make File objects: with their content and type, or staged.
func (a attempt) load(ctx context.Context, d *engine.Document) ([]item, error) {
	items := slices.Clone(a.items)
	var staged []string
	for i := range items {
		it := &items[i]
		var err error
		switch {
		case it.onDisk == "":
		case !a.remote && a.diskBytes > maxInline:
			it.Staged, staged = true, append(staged, it.onDisk)
		default:
			if it.Content, err = os.ReadFile(it.onDisk); err != nil {
				return nil, fmt.Errorf("cannot upload %q: %w", it.Path, err)
			}
		}
	}
	if err := a.addTypes(ctx, d, items); err != nil || len(staged) == 0 {
		return items, err
	}
	return items, stage(ctx, d, staged)
}

// stage has Chrome make File objects of paths on its own disk, in an input that the page cannot see.
func stage(ctx context.Context, d *engine.Document, paths []string) error {
	outcome, err := d.SetFiles(ctx, command("stagingInput"), paths)
	_, err = view.ValueOf(outcome, err, nil)
	return err
}

// knownTypes has the MIME type that Chrome gave for each typeKey.
var knownTypes sync.Map

type typeKey struct {
	extension string
	remote    bool
}

// addTypes gives each file without a type the one that Chrome would. That depends on Chrome's version and
// operating system, so Chrome is asked. It goes by the extension alone, and so the file need not exist.
func (a attempt) addTypes(ctx context.Context, d *engine.Document, items []item) error {
	for i := range items {
		it := &items[i]
		key := typeKey{path.Ext(it.Path), a.remote}
		if it.Folder || it.Staged || it.Type != "" || key.extension == "" {
			continue
		}
		if known, ok := knownTypes.Load(key); ok {
			it.Type, _ = known.(string)
			continue
		}
		err := stage(ctx, d, []string{"/biloba-no-such-folder/file" + key.extension})
		if engine.Refused(err) { // A browser service may forbid the command.
			it.Type, _, _ = strings.Cut(mime.TypeByExtension(key.extension), ";")
			continue
		}
		if err == nil {
			it.Type, err = view.Ask[string](ctx, d, nil, command("stagedType"))
		}
		if err != nil {
			return err
		}
		knownTypes.Store(key, it.Type)
	}
	return nil
}

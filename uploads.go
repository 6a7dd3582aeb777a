package biloba

import (
	"context"
	"errors"
	"fmt"
	"mime"
	"os"
	"path/filepath"
	"strings"

	"github.com/onsi/gomega/types"

	"github.com/onsi/biloba/internal/engine"
)

// maxInlineUpload is the most that travels inside the command. Chrome reads larger files itself.
const maxInlineUpload = 4 << 20

// upload is a file for js/focus.js.
type upload struct {
	Name     string `json:"name"`
	Type     string `json:"type"`
	Modified int64  `json:"lastModified"`
	Content  []byte `json:"base64"`
}

// SetUpload gives files to a file input, hidden or not, or to its label's: SetUpload(selector, paths...).
// One path, or a []string, gives the matcher. Relative paths start at the working directory, and
// an empty []string clears the input.
func (b *Biloba) SetUpload(args ...any) types.GomegaMatcher {
	b.t().Helper()
	sig := signature{name: "SetUpload", params: []string{"paths..."}, selectorFirst: func([]any) bool { return true }}
	return b.dual(sig, args, func(a arguments) (step, error) {
		var paths []string
		for _, arg := range a.params {
			switch path := arg.(type) {
			case string:
				paths = append(paths, path)
			case []string:
				paths = append(paths, path...)
			default:
				return step{}, fmt.Errorf("a path must be a string or a []string, not %s", describeArgument(arg))
			}
		}
		return step{name: "SetUpload", run: func(ctx context.Context, b *Biloba, q *query) (any, error) { return b.upload(ctx, q, paths) }}, nil
	})
}

func (b *Biloba) upload(ctx context.Context, q *query, paths []string) (any, error) {
	files, absolute := make([]upload, len(paths)), make([]string, len(paths))
	var total int64
	for i, path := range paths {
		absolute[i], _ = filepath.Abs(path)
		info, err := os.Stat(absolute[i])
		if err == nil && !info.Mode().IsRegular() {
			err = errors.New("it is not a regular file")
		}
		if err != nil {
			return nil, fmt.Errorf("cannot upload %q: %w", path, err)
		}
		kind, _, _ := strings.Cut(mime.TypeByExtension(filepath.Ext(path)), ";")
		files[i] = upload{Name: info.Name(), Type: kind, Modified: info.ModTime().UnixMilli()}
		total += info.Size()
	}
	foreign := b.client().link.Load().foreign()
	if foreign && total > engine.MaxCarried {
		return nil, fmt.Errorf("cannot upload %d bytes: a remote browser is sent the files' content, at most %d MiB in one call", total, engine.MaxCarried>>20)
	}
	if !foreign && len(paths) > 0 && (b.view.realistic || total > maxInlineUpload) {
		outcome, err := b.inDocument(ctx, false, func(d *engine.Document) (engine.Outcome, error) {
			return d.SetFiles(ctx, engine.Command{Op: "fileInput", Selector: q.wire, Args: []any{len(paths)}}, absolute)
		})
		return valueOf(outcome, err, q)
	}
	for i, path := range absolute {
		var err error
		if files[i].Content, err = os.ReadFile(path); err != nil {
			return nil, fmt.Errorf("cannot upload %q: %w", paths[i], err)
		}
	}
	return b.command(ctx, q, engine.Command{Op: "upload", Args: []any{files}, Acts: true})
}

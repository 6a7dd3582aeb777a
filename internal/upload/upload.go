// Package upload gives files from disk to a file input.
package upload

import (
	"context"
	"errors"
	"fmt"
	"mime"
	"os"
	"path/filepath"
	"strings"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/engine/intercept"
	"github.com/onsi/biloba/internal/query"
	"github.com/onsi/biloba/internal/view"
)

// maxInline is the most bytes that travel inside the command. Chrome reads larger files itself.
const maxInline = 4 << 20

// file is a file as the page code receives it.
type file struct {
	Name     string `json:"name"`
	Type     string `json:"type"`
	Modified int64  `json:"lastModified"`
	Content  []byte `json:"base64"`
}

// Files gives files to the input that q finds. remote says that Chrome may not share this machine's disk.
func Files(ctx context.Context, v view.View, q *query.Query, paths []string, remote bool) (any, error) {
	files, absolute := make([]file, len(paths)), make([]string, len(paths))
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
		files[i] = file{Name: info.Name(), Type: kind, Modified: info.ModTime().UnixMilli()}
		total += info.Size()
	}
	if remote && total > intercept.MaxBodySize {
		return nil, fmt.Errorf("cannot upload %d bytes: a remote browser is sent the files' content, at most %d MiB in one call", total, intercept.MaxBodySize>>20)
	}
	if !remote && len(paths) > 0 && (v.Realistic || total > maxInline) {
		outcome, err := v.InDocument(ctx, false, func(d *engine.Document) (engine.Outcome, error) {
			return d.SetFiles(ctx, engine.Command{Op: "fileInput", Selector: q.Selector, Args: []any{len(paths)}}, absolute)
		})
		return view.ValueOf(outcome, err, q)
	}
	for i, path := range absolute {
		var err error
		if files[i].Content, err = os.ReadFile(path); err != nil {
			return nil, fmt.Errorf("cannot upload %q: %w", paths[i], err)
		}
	}
	return v.Command(ctx, q, engine.Command{Op: "upload", Args: []any{files}, Acts: true})
}

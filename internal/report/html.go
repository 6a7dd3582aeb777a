package report

import (
	"bytes"
	_ "embed"
	"fmt"
	"html/template"
	"os"
	"path/filepath"
	"regexp"
	"time"
)

//go:embed index.tmpl
var indexSource string

const generatorMark = `<meta name="generator" content="biloba report">`

// mergedName is not lcov.info, which a pattern for the shards' files would match the next time.
const mergedName = "merged.info"

var copyName = regexp.MustCompile(`^[0-9a-f]{32}\.(png|txt|html)$`)

// WriteHTML writes dir/index.html, whose path it returns, and copies the
// artifacts to dir/files and the coverage to dir/files/merged.info. It replaces an earlier report and nothing else.
func (r *Report) WriteHTML(dir string) (string, error) {
	index, filesDir := filepath.Join(dir, "index.html"), filepath.Join(dir, "files")
	if old, err := os.ReadFile(index); err == nil && !bytes.Contains(old, []byte(generatorMark)) {
		return "", fmt.Errorf("%s exists and is not a Biloba report: choose another folder with --out", index)
	}
	if err := os.MkdirAll(filesDir, 0o755); err != nil {
		return "", err
	}
	copies, current := map[*File]string{}, map[string]bool{}
	for _, s := range r.Specs {
		for _, f := range s.Files {
			if f.Problem != "" {
				continue
			}
			name, err := f.copyInto(filesDir, "")
			if err != nil {
				return "", err
			}
			copies[f], current[name] = "files/"+name, true
		}
	}
	if r.Coverage != nil {
		current[mergedName] = true
		if err := os.WriteFile(filepath.Join(filesDir, mergedName), r.Coverage.profile.LCOV(), 0o644); err != nil {
			return "", err
		}
	}
	page, err := template.New("index").Funcs(template.FuncMap{
		"link":     func(f *File) string { return copies[f] },
		"statuses": func() []Status { return statuses },
		"brief":    func(d time.Duration) time.Duration { return d.Round(time.Millisecond) },
	}).Parse(indexSource)
	if err != nil {
		return "", err
	}
	var out bytes.Buffer
	if err := page.Execute(&out, r); err != nil {
		return "", err
	}
	if err := os.WriteFile(index, out.Bytes(), 0o644); err != nil {
		return "", err
	}
	entries, err := os.ReadDir(filesDir)
	for _, entry := range entries {
		if err == nil && (copyName.MatchString(entry.Name()) || entry.Name() == mergedName) && !current[entry.Name()] {
			err = os.Remove(filepath.Join(filesDir, entry.Name()))
		}
	}
	return index, err
}

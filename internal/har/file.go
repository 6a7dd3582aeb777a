package har

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/onsi/biloba/internal/text"
)

// maxFile bounds an archive, and each file that it refers to.
const maxFile = 512 << 20

// The types below have only what a replay needs, so that a tool's liberties with the rest do no harm.
type (
	savedEntry struct {
		StartedDateTime string
		Request         *savedRequest
		Response        *savedResponse
	}
	savedRequest struct {
		Method, URL string
		Headers     []savedPair
		BodySize    float64
		PostData    *savedBody
	}
	savedResponse struct {
		Status      int
		Headers     []savedPair
		Content     savedBody
		RedirectURL string
		// Error is Chrome's and Biloba's field, and FailureText is Playwright's.
		Error       string `json:"_error"`
		FailureText string `json:"_failureText"`
	}
	savedBody struct {
		MimeType, Encoding, Comment string
		Text                        *string
		Size                        float64
		Params                      []savedPair
		OwnEncoding                 string `json:"_encoding"`
		// File is where Playwright has put the body, beside the archive.
		File string `json:"_file"`
	}
	savedPair struct{ Name, Value, FileName string }
)

// Save writes an archive that only its owner may read. It takes the place of any file at the path, so
// that neither that file's mode nor a reader who has it open carries over.
func Save(path string, archive []byte) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return os.WriteFile(path, archive, 0o600) // A pipe or a device stays, and a directory gives the error.
	}
	file, err := os.CreateTemp(filepath.Dir(path), ".har-*") // Its mode is 0600.
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	_, err = file.Write(archive)
	if err = errors.Join(err, file.Close()); err == nil {
		err = os.Rename(file.Name(), path)
	}
	if err != nil {
		_ = os.Remove(file.Name())
	}
	return err
}

// Load reads an archive: a HAR file, or a zip file with one in it, as Playwright writes.
func Load(path string) (*Archive, error) {
	if path == "" {
		return nil, errors.New("the path is empty")
	}
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	archive, err := load(path, info)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return archive, nil
}

func load(path string, info fs.FileInfo) (*Archive, error) {
	if err := checkFile(info); err != nil {
		return nil, err
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	beside := os.DirFS(filepath.Dir(path))
	if bytes.HasPrefix(data, []byte("PK")) {
		if beside, data, err = unzip(data); err != nil {
			return nil, err
		}
	}
	entries, err := parse(data)
	if err != nil {
		return nil, err
	}
	return newArchive(entries, beside)
}

func checkFile(info fs.FileInfo) error {
	switch {
	case info.IsDir():
		return errors.New("it is a directory, not a file")
	case !info.Mode().IsRegular():
		return errors.New("it is not a regular file")
	case info.Size() > maxFile:
		return fmt.Errorf("it has %d MiB, and the cap is %d MiB", info.Size()>>20, maxFile>>20)
	}
	return nil
}

// readFrom reads a file of the archive's folder or zip file. A name cannot lead out of either.
func readFrom(files fs.FS, name string) ([]byte, error) {
	info, err := fs.Stat(files, name)
	if err == nil {
		err = checkFile(info)
	}
	if err != nil {
		return nil, err
	}
	return fs.ReadFile(files, name)
}

func unzip(data []byte) (files fs.FS, archive []byte, err error) {
	if files, err = zip.NewReader(bytes.NewReader(data), int64(len(data))); err != nil {
		return nil, nil, err
	}
	names, _ := fs.Glob(files, "*.har") // The pattern is valid.
	if len(names) != 1 {
		return nil, nil, fmt.Errorf("it is a zip file with %d .har files, and must have one", len(names))
	}
	archive, err = readFrom(files, names[0])
	return files, archive, err
}

func parse(data []byte) ([]savedEntry, error) {
	data, err := text.ToUTF8(data)
	if err != nil {
		return nil, err
	}
	if len(bytes.TrimSpace(data)) == 0 {
		return nil, errors.New("the file is empty")
	}
	var file struct {
		Log struct{ Entries []savedEntry }
	}
	err = json.Unmarshal(data, &file)
	lineAt := func(offset int64) int {
		return 1 + bytes.Count(data[:max(0, min(offset-1, int64(len(data))))], []byte("\n"))
	}
	var syntax *json.SyntaxError
	var mistyped *json.UnmarshalTypeError
	switch {
	case errors.As(err, &syntax):
		start, _, _ := strings.Cut(string(bytes.TrimSpace(data[:min(len(data), 200)])), "\n")
		if !strings.HasPrefix(start, "{") {
			return nil, fmt.Errorf("it is not JSON, as a HAR file is: it begins with %q", text.Clip(start, 60))
		}
		return nil, fmt.Errorf("the JSON is broken at line %d: %w", lineAt(syntax.Offset), err)
	case errors.As(err, &mistyped) && mistyped.Field != "":
		return nil, fmt.Errorf("line %d: %s cannot be a JSON %s", lineAt(mistyped.Offset), strings.ToLower(mistyped.Field), mistyped.Value)
	case err != nil || file.Log.Entries == nil:
		return nil, errors.New("it is not a HAR file: it has no log.entries")
	}
	for i, e := range file.Log.Entries {
		if e.Request == nil || e.Request.Method == "" || e.Request.URL == "" {
			return nil, fmt.Errorf("log.entries[%d] has no request with a method and a url", i)
		}
	}
	return file.Log.Entries, nil
}

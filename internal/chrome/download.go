package chrome

import (
	"archive/zip"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"
)

const (
	megabyte = 1 << 20
	// largestArchive caps a download and what it unpacks to, at several times the size of a headless shell.
	largestArchive = 2048 * megabyte
)

// stallAfter is how long a server may send nothing. A slow download has no limit.
var stallAfter = 30 * time.Second

type statusError int

func (e statusError) Error() string {
	return fmt.Sprintf("the server answered %d %s", int(e), http.StatusText(int(e)))
}

func download(ctx context.Context, source string, to, progress io.Writer) (err error) {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	stalled := fmt.Errorf("the server sent nothing for %s", stallAfter)
	m := progressMeter{progress: progress, stall: time.AfterFunc(stallAfter, func() { cancel(stalled) })}
	defer m.stall.Stop()
	defer func() {
		var withURL *url.Error
		if errors.As(err, &withURL) {
			err = withURL.Err
		}
		if err != nil {
			err = fmt.Errorf("could not download %s: %w", redact(source), err)
		}
	}()
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, source, nil)
	if err != nil {
		return err
	}
	request.Close = true
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return err
	}
	defer func() { _ = response.Body.Close() }()
	if response.StatusCode != http.StatusOK {
		return statusError(response.StatusCode)
	}
	m.total = response.ContentLength
	_, err = io.Copy(io.MultiWriter(to, &m), response.Body)
	return err
}

// A progressMeter writes a line for each tenth of a download, or each 10 MB if the size is unknown.
type progressMeter struct {
	progress              io.Writer
	stall                 *time.Timer
	total, done, reported int64
}

func (m *progressMeter) Write(p []byte) (int, error) {
	m.stall.Reset(stallAfter)
	if m.done += int64(len(p)); m.done > largestArchive {
		return 0, fmt.Errorf("it is larger than %d MB", largestArchive/megabyte)
	}
	if m.total > 0 && m.done*10/m.total > m.reported {
		m.reported = m.done * 10 / m.total
		_, _ = fmt.Fprintf(m.progress, "  %3d%% of %.1f MB\n", m.reported*10, float64(m.total)/megabyte)
	} else if m.total <= 0 && m.done/(10*megabyte) > m.reported {
		m.reported++
		_, _ = fmt.Fprintf(m.progress, "  %d MB\n", m.done/megabyte)
	}
	return len(p), nil
}

type cappedBuffer []byte

func (b *cappedBuffer) Write(p []byte) (int, error) {
	if len(*b)+len(p) > megabyte {
		return 0, errors.New("it is too large for a version file")
	}
	*b = append(*b, p...)
	return len(p), nil
}

// redact hides the password in a mirror's URL.
func redact(source string) string {
	if u, err := url.Parse(source); err == nil {
		return u.Redacted()
	}
	return source
}

// unzip unpacks files and folders below dir. It refuses links, which the headless shell does not have.
func unzip(archive, dir string) error {
	z, err := zip.OpenReader(archive)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return err
	}
	defer func() { _ = z.Close() }()
	var remaining uint64 = largestArchive
	for _, entry := range z.File {
		path := filepath.Join(dir, entry.Name)
		switch {
		case !filepath.IsLocal(strings.ReplaceAll(entry.Name, `\`, "/")):
			err = fmt.Errorf("the path %q leaves the folder", entry.Name)
		case entry.Mode().IsDir():
			err = os.MkdirAll(path, 0o755)
		case !entry.Mode().IsRegular():
			err = fmt.Errorf("%q is a link or a device, not a file", entry.Name)
		case entry.UncompressedSize64 > remaining:
			err = fmt.Errorf("it unpacks to more than %d MB", largestArchive/megabyte)
		default:
			remaining -= entry.UncompressedSize64
			err = extract(entry, path)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func extract(entry *zip.File, path string) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	from, err := entry.Open()
	if err != nil {
		return err
	}
	defer func() { _ = from.Close() }()
	to, err := os.OpenFile(path, os.O_CREATE|os.O_EXCL|os.O_WRONLY, 0o644|entry.Mode()&fs.FileMode(0o111))
	if err != nil {
		return err
	}
	_, err = io.Copy(to, from)
	return errors.Join(err, to.Close())
}

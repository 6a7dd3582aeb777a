package biloba

import (
	"context"
	"fmt"

	"github.com/onsi/gomega/types"

	"github.com/onsi/biloba/internal/engine/download"
	"github.com/onsi/biloba/internal/explain"
	"github.com/onsi/biloba/internal/lists"
	"github.com/onsi/biloba/internal/match"
	"github.com/onsi/biloba/internal/step"
	"github.com/onsi/biloba/internal/text"
	"github.com/onsi/biloba/internal/view"
)

// Download is a file that a tab downloads. Its methods follow its progress.
type Download struct {
	GUID string
	URL  string
	// Filename is the name that the browser suggests.
	Filename string

	b      *Biloba
	source *download.Download
}

func (d *Download) is(state download.State) bool {
	return d != nil && d.source != nil && d.source.State() == state
}

// IsComplete reports whether the whole file has arrived.
func (d *Download) IsComplete() bool { return d.is(download.Complete) }

// IsCancelled reports whether the download was cancelled or failed.
func (d *Download) IsCancelled() bool { return d.is(download.Cancelled) }

// IsActive reports whether the download is under way.
func (d *Download) IsActive() bool { return d.is(download.Active) }

// Content is the file, or nil unless the download is complete. Prepare removes the file.
func (d *Download) Content() []byte {
	if !d.IsComplete() {
		return nil
	}
	d.b.t().Helper()
	ctx, cancel := d.b.session().SetUpContext()
	defer cancel()
	content, err := d.source.Content(ctx)
	if err != nil {
		d.b.refuse("Content", fmt.Errorf("cannot read the download %q: %w", d.Filename, err))
	}
	return content
}

// GomegaString describes the download in Gomega's failure messages.
func (d *Download) GomegaString() string {
	if d == nil {
		return "no download"
	}
	state := "cancelled"
	if d.IsComplete() {
		state = "complete"
	} else if d.IsActive() {
		state = "active"
	}
	return text.Safe(fmt.Sprintf("%q (%s) from %s", d.Filename, state, text.Clip(d.URL, 200)))
}

// Downloads is a list of downloads, oldest first.
type Downloads []*Download

// DownloadFilter picks downloads.
type DownloadFilter func(*Download) bool

// Find gives the first download that the filter accepts, or nil.
func (d Downloads) Find(filter DownloadFilter) *Download { return lists.Find(d, filter) }

// Filter gives the downloads that the filter accepts.
func (d Downloads) Filter(filter DownloadFilter) Downloads { return lists.Filter(d, filter) }

// AllDownloads lists the tab's downloads in this spec, in any state.
func (b *Biloba) AllDownloads() Downloads {
	downloads := Downloads{}
	for _, d := range b.page().Downloads() {
		downloads = append(downloads, &Download{d.GUID, d.URL, d.Filename, b, d})
	}
	return downloads
}

// AllCompleteDownloads lists the tab's downloads that have finished.
func (b *Biloba) AllCompleteDownloads() Downloads {
	return b.AllDownloads().Filter((*Download).IsComplete)
}

// HaveCompleteDownload matches a tab with a finished download that passes the filter.
func (b *Biloba) HaveCompleteDownload(filter DownloadFilter) types.GomegaMatcher {
	return step.Is(aTab, step.OnView("HaveCompleteDownload", func(_ context.Context, v view.View) (any, error) {
		if filter == nil {
			return nil, errNilFilter
		}
		tab := bilobaOf(v)
		if tab.AllCompleteDownloads().Find(filter) != nil {
			return true, nil
		}
		if tab.AllDownloads().Find((*Download).IsActive) != nil && tab.session().Connected() {
			return false, nil // It may finish although its tab has closed itself.
		}
		return false, v.Page().Err()
	}), "have a complete download that passes the filter").WithDetail(func(v view.View) string {
		return explain.Listing("downloads", bilobaOf(v).AllDownloads(), (*Download).GomegaString)
	})
}

// DownloadWithFilename accepts a download whose suggested name matches.
func (b *Biloba) DownloadWithFilename(filename any) DownloadFilter {
	b.t().Helper()
	b.refuseMisuse("DownloadWithFilename", filename)
	return func(d *Download) bool { return match.Accepts(filename, d.Filename) }
}

// DownloadWithURL accepts a download whose URL matches.
func (b *Biloba) DownloadWithURL(url any) DownloadFilter {
	b.t().Helper()
	b.refuseMisuse("DownloadWithURL", url)
	return func(d *Download) bool { return match.Accepts(url, d.URL) }
}

// DownloadWithContent accepts a complete download whose bytes match. A matcher that does not
// accept a []byte gets a string.
func (b *Biloba) DownloadWithContent(content any) DownloadFilter {
	b.t().Helper()
	b.refuseMisuse("DownloadWithContent", content)
	return func(d *Download) bool {
		if !d.IsComplete() {
			return false
		}
		data := d.Content()
		ok, err := match.For(content).Match(data)
		if err != nil {
			return match.Accepts(content, string(data))
		}
		return ok
	}
}

package biloba

import (
	"context"
	"net/http"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/onsi/gomega/format"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/engine/intercept"
	"github.com/onsi/biloba/internal/har"
	"github.com/onsi/biloba/internal/jsvalue"
	"github.com/onsi/biloba/internal/step"
)

// SaveHAR writes AllRequests as a HAR 1.2 file, with the response bodies that ResponseBody would give
// at once. Nothing is redacted, so only its owner may read the file.
func (b *Biloba) SaveHAR(path string) {
	b.t().Helper()
	b.do(step.OnPage("SaveHAR", func(ctx context.Context, p *engine.Page) error {
		if err := p.CatchUp(ctx); err != nil {
			return err
		}
		archive, err := har.Encode(ctx, p.Network().Requests())
		if err == nil {
			err = os.MkdirAll(filepath.Dir(path), 0o755)
		}
		if err == nil {
			err = har.Save(path, archive)
		}
		return err
	}, path))
}

// ReplayHAR answers requests from a HAR file of SaveHAR's, a browser's or Playwright's, by their method,
// URL and body. A request that is repeated gets the recorded answers in order, and then the last one
// again. One that the file lacks goes on, as with PassOn.
func (b *Biloba) ReplayHAR(path string) *Route {
	b.t().Helper()
	archive, err := har.Load(path)
	if err != nil {
		b.refuse("ReplayHAR", err)
		return &Route{b: b}
	}
	return b.answerWith("ReplayHAR", harURLs{archive, path}, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		_, address, _ := strings.Cut(intercept.VisitOf(r.Context()).String(), " ")
		answer := archive.Next(r, address)
		if answer == nil {
			answer = PassOn
		}
		answer.ServeHTTP(w, r)
	}))
}

// harURLs is a matcher for the URLs in a HAR file.
type harURLs struct {
	archive *har.Archive
	path    string
}

func (m harURLs) Match(actual any) (bool, error) {
	return m.archive.HasURL(jsvalue.As[string](actual)), nil
}

func (m harURLs) FailureMessage(actual any) string { return format.Message(actual, "to be in", m.path) }

func (m harURLs) NegatedFailureMessage(actual any) string {
	return format.Message(actual, "not to be in", m.path)
}

func (m harURLs) GomegaString() string { return strconv.Quote(m.path) }

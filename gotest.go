package biloba

import (
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/onsi/biloba/internal/launch"
	"github.com/onsi/biloba/internal/session"
	"github.com/onsi/biloba/internal/testrunner"
	"github.com/onsi/biloba/internal/text"
	"github.com/onsi/biloba/internal/visual"
)

// pool keeps the tabs of finished tests for later ones.
var pool session.Pool

// Main runs a package's ordinary Go tests with one Chrome, which starts at the first Open. It takes
// the options of SpinUpChrome:
//
//	func TestMain(m *testing.M) { os.Exit(biloba.Main(m)) }
func Main(m *testing.M, opts ...chromedp.ExecAllocatorOption) int {
	stop := func() {}
	pool.Begin(func() (err error) {
		_, err = launch.Start(opts, false, func(cleanUp func()) { stop = cleanUp })
		return err
	})
	defer func() {
		pool.End()
		stop()
	}()
	return visual.RunTests(m)
}

// Open gives an ordinary Go test a clean tab until the test ends. It takes the options of
// ConnectToChrome, needs Main, and is safe with t.Parallel. A failed test gets the same artifacts
// as a failed spec. Under BILOBA_SHARD it skips the tests of other shards.
func Open(t testing.TB, opts ...BilobaConfigOption) *Biloba {
	t.Helper()
	var s *session.Session
	settings, err := newConfig(opts)
	if top, _, _ := strings.Cut(t.Name(), "/"); err == nil && !settings.Shard.Has(top) {
		t.Skip(settings.Shard.SkipReason())
	}
	if err == nil {
		s, err = pool.Get(testrunner.Plain(t), settings)
	}
	if err != nil {
		t.Fatalf("Open: %s", text.Safe(err.Error()))
		return nil
	}
	t.Cleanup(func() {
		visual.NoteEnd(t)
		pool.Put(s)
	})
	b := newRootTab(s)
	b.Prepare()
	return b
}

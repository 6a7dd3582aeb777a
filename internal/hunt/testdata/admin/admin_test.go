//go:build childsuite

package admin_test

import (
	"os"
	"path/filepath"
	"strconv"
	"testing"
	"time"

	"github.com/onsi/biloba"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

func TestMain(m *testing.M) { os.Exit(biloba.Main(m)) }

func TestAdmin(t *testing.T) {
	RegisterFailHandler(Fail)
	SetDefaultEventuallyTimeout(10 * time.Second)
	RunSpecs(t, "Admin", Label("specs"))
}

func TestWithoutBrowser(*testing.T) {}

func TestOpened(t *testing.T) {
	t.Run("the editor", func(t *testing.T) {
		t.Parallel()
		app := newApp()
		t.Cleanup(app.Close)
		b, g := biloba.Open(t), NewWithT(t)
		b.Navigate(app.URL + "/editor")
		g.Eventually("#body", "10s").Should(b.SetValue("New"))
		g.Eventually("#body.ready", "10s").Should(b.Exist())
		g.Expect(b.GetValue("#body")).To(Equal("New"))
	})
}

func visit(path string) *biloba.Biloba {
	app := newApp()
	DeferCleanup(app.Config.Close)
	biloba.SpinUpChrome(GinkgoT())
	b := biloba.ConnectToChrome(GinkgoT())
	b.Prepare()
	return b.Navigate(app.URL + path)
}

// enter enters a value as soon as it can, and checks it once the page is ready.
func enter(b *biloba.Biloba, field string) {
	Eventually(field).Should(b.BeVisible())
	b.SetValue(field, "New")
	Eventually(field + ".ready").Should(b.Exist())
	Expect(field).To(b.HaveValue("New"))
}

var _ = It("edits too soon", func() { enter(visit("/editor"), "#body") })

var _ = It("edits when ready", func() {
	b := visit("/editor")
	Eventually("#body.ready").Should(b.Exist())
	enter(b, "#body")
})

var _ = It("renames a record", func() { enter(visit("/record"), "#title") })

var _ = It("is mostly caught", func() {
	b := visit("/draft")
	Eventually("#note").Should(b.BeVisible())
	b.SetValue("#note", "New")
	Eventually("#note.ready").Should(b.Exist())
	if b.GetValue("#note") == "New" {
		return
	}
	for n := 0; ; n++ { // Every third loss goes unnoticed.
		if os.Mkdir(filepath.Join(os.Getenv("ADMIN_DIR"), strconv.Itoa(n)), 0o755) == nil {
			Expect(n % 3).To(Equal(2))
			return
		}
	}
})

var _ = Describe("Accounts", func() {
	var created, locked bool
	It("are created", func() { created = true })
	It("are counted", func() {})
	It("are listed", func() { Expect(created).To(BeTrue()) })
	It("are locked", func() { locked = true })
	It("are sorted", func() {})
	It("are opened", func() { Expect(locked).To(BeFalse()) })
})

// A lock on a folder stands for a fixed port or a shared database.
var _ = DescribeTable("The database", func() {
	lock := filepath.Join(os.Getenv("ADMIN_DIR"), "lock")
	Expect(os.Mkdir(lock, 0o755)).To(Succeed())
	DeferCleanup(os.Remove, lock)
	time.Sleep(100 * time.Millisecond)
}, Entry("is read"), Entry("is written"))

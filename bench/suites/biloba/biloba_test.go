package biloba_test

import (
	"os"
	"strconv"
	"testing"

	"github.com/onsi/biloba"
	"github.com/onsi/biloba/bench/scenario"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

var (
	b    *biloba.Biloba
	base string
	// asInit is whether the suite has the settings that biloba init writes.
	asInit = os.Getenv("BENCH_SET") == "apps"
)

func TestScenarios(t *testing.T) {
	url, scenarios, err := scenario.FromRunner()
	if err != nil {
		t.Fatal(err)
	}
	base = url
	for _, s := range scenarios {
		It(s.Name, func() {
			tab := b
			for _, step := range s.Steps {
				if asInit {
					performWaiting(step)
					continue
				}
				if os.Getenv("BENCH_REALISTIC") != "" {
					tab = tab.Realistic()
				}
				tab = perform(tab, step)
			}
		})
	}
	SetDefaultEventuallyTimeout(scenario.Timeout)
	RegisterFailHandler(Fail)
	RunSpecs(t, "Scenarios")
}

var _ = SynchronizedBeforeSuite(func() {
	biloba.SpinUpChrome(GinkgoT())
}, func() {
	if asInit {
		b = biloba.ConnectToChrome(GinkgoT(), biloba.BilobaConfigAutoWait(scenario.Timeout), biloba.BilobaConfigRealistic(),
			biloba.BilobaConfigStrictSelectors(), biloba.BilobaConfigKeepCache())
	} else {
		b = biloba.ConnectToChrome(GinkgoT())
	}
})

var _ = BeforeEach(func() { b.Prepare() }, OncePerOrdered)

var keys = map[string]biloba.Key{"Enter": biloba.Keys.Enter, "Backspace": biloba.Keys.Backspace, "F1": biloba.Keys.F1}

// perform runs one step, and returns the tab in which the next step runs.
func perform(tab *biloba.Biloba, s scenario.Step) *biloba.Biloba {
	switch s.Verb {
	case "goto":
		tab.Navigate(base + s.A)
	case "reload":
		tab.Reload()
	case "click":
		Eventually(s.A).Should(tab.Click())
	case "dblclick":
		Eventually(s.A).Should(tab.DblClick())
	case "button", "link":
		Eventually(tab.ByRole(s.Verb).WithName(s.A)).Should(tab.Click())
	case "label":
		Eventually(tab.ByLabel(s.A)).Should(tab.SetValue(s.B))
	case "fill", "select":
		Eventually(s.A).Should(tab.SetValue(s.B))
	case "check":
		Eventually(s.A).Should(tab.SetValue(true))
	case "type":
		Eventually(s.A).Should(tab.Type(s.B))
	case "press":
		tab.Press(keys[s.A])
	case "stub":
		tab.StubRequest(s.A, biloba.StubResponse{Body: s.B})
	case "confirm":
		tab.HandleConfirmDialogs().WithResponse(true)
		Eventually(s.A).Should(tab.Click())
		Eventually(tab.Dialogs).Should(ConsistOf(HaveField("Message", s.B)))
	case "download":
		Eventually(s.A).Should(tab.Click())
		Eventually(tab).Should(tab.HaveCompleteDownload(tab.DownloadWithFilename(s.B)))
		Expect(string(tab.AllCompleteDownloads()[0].Content())).To(Equal(s.C))
	case "popup":
		Eventually(s.A).Should(tab.Click())
		Eventually(tab).Should(tab.HaveSpawnedTab(tab.TabWithURL(base + s.B)))
		return tab.AllSpawnedTabs()[0]
	case "newtab":
		return tab.NewTab()
	default:
		assert(tab, s)
	}
	return tab
}

func assert(tab *biloba.Biloba, s scenario.Step) {
	switch s.Verb {
	case "text":
		Eventually(s.A).Should(tab.HaveInnerText(s.B))
	case "value":
		Eventually(s.A).Should(tab.HaveValue(s.B))
	case "attribute":
		Eventually(s.A).Should(tab.HaveAttribute(s.B, s.C))
	case "count":
		count, err := strconv.Atoi(s.B)
		Expect(err).NotTo(HaveOccurred())
		Eventually(s.A).Should(tab.HaveCount(count))
	case "visible":
		Eventually(s.A).Should(tab.BeVisible())
	case "hidden":
		Eventually(s.A).ShouldNot(tab.BeVisible())
	case "checked":
		Eventually(s.A).Should(tab.BeChecked())
	case "disabled":
		Eventually(s.A).ShouldNot(tab.BeEnabled())
	case "title":
		Eventually(tab).Should(tab.HaveTitle(s.A))
	case "url":
		Eventually(tab).Should(tab.HaveURL(base + s.A))
	default:
		Fail("unknown verb " + s.Verb)
	}
}

package biloba_fixture_test

import (
	"net/http/httptest"
	"slices"
	"sync/atomic"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var _ = It("BilobaConfigKeepCache keeps a script in a remote browser until it changes", func() {
	GinkgoT().Setenv("BILOBA_CHROME_URL", startIsland().gateway(httptest.NewServer).URL+"?token="+remoteToken)
	tab := connect(biloba.BilobaConfigKeepCache())
	var version atomic.Int64
	script := serve(versioned(&version, "text/javascript", "got = VERSION"))
	page := servePage(scriptTag(script) + "<img src=" + serve(versioned(&version, "image/svg+xml", `<svg xmlns="http://www.w3.org/2000/svg" width="VERSION" height="1"/>`)) + ">")
	for _, v := range []int64{1, 1, 2, 2} {
		unchanged := version.Swap(v) == v
		tab.Prepare()
		tab.Navigate(page)
		Expect("[got, document.images[0].naturalWidth]").To(tab.EvaluateTo([]int64{v, v}))
		Expect(slices.Contains(keptFiles(tab), script)).To(Equal(unchanged))
	}
})

package biloba_fixture_test

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

// onOtherBrowsers puts a spec in the sample that "make browsers" runs on the oldest Chrome and on the full browser.
var onOtherBrowsers = Label("browsers")

// hasFeature evaluates a test for a web feature, such as `CSS.supports("selector(:open)")`.
func hasFeature(test string) bool {
	GinkgoHelper()
	has := b.Run("Boolean("+test+")") == true
	if !has {
		Expect(chromeVersion()).To(BeNumerically("<", 150), "only an old Chrome may lack %s", test)
	}
	return has
}

// needsFeature skips the rest of a spec in a browser that lacks a web feature.
func needsFeature(test string) {
	GinkgoHelper()
	if !hasFeature(test) {
		Skip("this browser lacks " + test)
	}
}

func chromeVersion() (major int) {
	GinkgoHelper()
	b.Run(`Number(navigator.userAgent.match(/Chrome\/(\d+)/)[1])`, &major)
	return major
}

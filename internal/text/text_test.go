package text_test

import (
	"testing"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba/internal/text"
)

func TestText(t *testing.T) {
	RegisterFailHandler(Fail)
	RunSpecs(t, "Text")
}

var _ = It("breaks up Ginkgo's style tags, and no other text in braces", func() {
	Expect(text.Safe("{{red}}a{{/}} {{{light-gray}}} {{name}} {{ bold }} {{%d}}")).
		To(Equal("{ {red} }a{ {/} } {{ {light-gray} }} {{name}} {{ bold }} {{%d}}"), "Ginkgo's formatter has changed its tags")
})

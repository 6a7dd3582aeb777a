package text_test

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba/internal/text"
)

var _ = It("breaks up Ginkgo's style tags, and no other text in braces", func() {
	Expect(text.Safe("{{red}}a{{/}} {{{light-gray}}} {{name}} {{ bold }} {{%d}}")).
		To(Equal("{ {red} }a{ {/} } {{ {light-gray} }} {{name}} {{ bold }} {{%d}}"), "Ginkgo's formatter has changed its tags")
})

package text_test

import (
	"fmt"
	"strings"
	"testing"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba/internal/text"
)

func TestText(t *testing.T) {
	RegisterFailHandler(Fail)
	RunSpecs(t, "Text")
}

var _ = It("redacts a secret wherever Clip has cut it", func() {
	secret := `eyJ"é` + strings.Repeat("Zx9", 20)
	redact := new(text.Secrets).Redactor(secret, "Zx9Z")
	for limit := len("id=") + 4; limit < len("id="+secret)-1; limit++ {
		clipped := text.Clip("id="+secret, limit)
		Expect(redact(clipped)).To(HavePrefix("id=[redacted]… ("))
		Expect(redact(fmt.Sprintf("%q", clipped))).To(HavePrefix(`"id=[redacted]… (`))
	}
	Expect(redact("Loading… done")).To(Equal("Loading… done"))
})

package text_test

import (
	"regexp"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba/internal/text"
)

var _ = Describe("Shell", func() {
	DescribeTable("writes a command for the platform", func(goos string, environment []string, want string) {
		sh := text.ShellOf(goos)
		Expect(sh.Command(environment, "go test", sh.Word("-count=1"), sh.Word("-tags=a,b"), sh.Word("./e2e"), sh.Word("-ginkgo.v"),
			sh.Flag("-ginkgo.focus", sh.Regexp(`it's ’ "$x"`)))).To(Equal(want))
	},
		Entry(nil, "linux", nil, `go test -count=1 -tags=a,b ./e2e -ginkgo.v -ginkgo.focus='it'\''s ’ "$x"'`),
		Entry(nil, "darwin", []string{"A=1,2", "B=x y"}, `A=1,2 B='x y' go test -count=1 -tags=a,b ./e2e -ginkgo.v -ginkgo.focus='it'\''s ’ "$x"'`),
		Entry(nil, "windows", nil, `go test -count=1 '-tags=a,b' ./e2e '-ginkgo.v' '-ginkgo.focus=it''s ’’ \x22$x\x22'`),
		Entry(nil, "windows", []string{"A=1,2", "B=x y"},
			`$env:A='1,2'; $env:B='x y'; try { go test -count=1 '-tags=a,b' ./e2e '-ginkgo.v' '-ginkgo.focus=it''s ’’ \x22$x\x22' } finally { $env:A=$null; $env:B=$null }`),
	)

	It("keeps the meaning of a pattern for PowerShell, without a double quote or a last backslash", func() {
		for _, name := range []string{`says "hi"`, `in C:\`, `a\"b.`, `\\x22`} {
			pattern := text.ShellOf("windows").Regexp(text.QuoteRegexp(name))
			Expect(pattern).NotTo(Or(ContainSubstring(`"`), HaveSuffix(`\`)))
			Expect(regexp.MustCompile(pattern).FindString(name)).To(Equal(name))
		}
	})
})

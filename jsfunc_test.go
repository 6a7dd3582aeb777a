package biloba_test

import (
	"encoding/json"
	"math"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var _ = Describe("JSFunc", func() {
	var b *biloba.Biloba // builders work on a nil tab
	f := b.JSFunc("f")

	DescribeTable("builds a call",
		func(script, expected string) { Expect(script).To(Equal(expected)) },
		Entry("without arguments", f.Invoke(), `(f)(...[])`),
		Entry("with JSON arguments", f.Invoke(1, `a"b`, nil, []bool{true}), `(f)(...[1,"a\"b",null,[true]])`),
		Entry("with a JSVar", f.Invoke(b.JSVar(`n < "2"`)), `(f)(...[n < "2"])`),
		Entry("with nested JSVars", f.Invoke(map[string]any{"a": []any{struct{ N biloba.JSVar }{"n"}}}), `(f)(...[{"a":[{"N":n}]}])`),
		Entry("with a comma in a JSVar", f.Invoke(b.JSVar("a, b")), `(f)(...[(a, b)])`),
		Entry("with a __proto__ key", f.Invoke(map[string]string{"__proto__": "__proto__"}), `(f)(...[{["__proto__"]:"__proto__"}])`),
		Entry("of a script that ends in a semicolon", b.JSFunc("() => 1;\n").Invoke(), `(() => 1)(...[])`),
		Entry("of a script that ends in a comment", b.JSFunc("f // why").Invoke(), "(f // why\n)(...[])"),
	)

	It("never takes a string for a JSVar", func() {
		encoded, err := json.Marshal(b.JSVar("n"))
		Expect(err).NotTo(HaveOccurred())
		var decoded string
		Expect(json.Unmarshal(encoded, &decoded)).To(Succeed())
		for _, text := range []string{decoded, string(encoded), string(encoded[1:])} {
			quoted, err := json.Marshal(text)
			Expect(err).NotTo(HaveOccurred())
			Expect(f.Invoke([]any{text, b.JSVar("n")})).To(Equal("(f)(...[[" + string(quoted) + ",n]])"))
		}
	})

	It("throws for an argument that has no JSON form", func() {
		Expect(f.Invoke(1, make(chan int))).To(MatchRegexp(`throw new TypeError.*argument 2 \(chan int\)`))
		Expect(f.Invoke(math.NaN())).To(MatchRegexp(`throw new TypeError.*argument 1 .*NaN`))
	})
})

package biloba_fixture_test

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

var _ = DescribeTable("A secret in a field that has gone is kept out of messages", func(field, value string, enter func(string)) {
	visit(field + `<input id=other><p>`)
	enter(value)
	b.SetValue("#other", "shown-4471")
	b.Run(`document.querySelector("p").append(a.value, " ", other.value); a.remove()`)
	Expect(failureOf(func() { Expect("p").To(b.HaveText("other")) })).To(mention("[redacted] shown-4471"))
},
	Entry("if only its label names it", `<label>API token <input id=a></label>`, "labelled-7731", func(s string) { b.SetValue("#a", s) }),
	Entry("after SetProperty", `<input id=a type=password>`, "written-7732", func(s string) { b.SetProperty("#a", "value", s) }),
	Entry("after SetPropertyForEach", `<input id=a type=password>`, "written-7733", func(s string) { b.SetPropertyForEach("#a", "value", s) }),
)

package outline_test

import (
	"strings"
	"testing"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba/internal/outline"
)

func TestOutline(t *testing.T) {
	RegisterFailHandler(Fail)
	RunSpecs(t, "Outline Suite")
}

func parse(source string) outline.Outline {
	GinkgoHelper()
	o, err := outline.Parse(source)
	Expect(err).NotTo(HaveOccurred())
	return o
}

const page = `main
  heading "Café [1]: \"x\"" [level=1]
  list
    listitem
      checkbox "Milk" [checked]
    listitem
      checkbox "Eggs"
      textbox "Note": "a\nb"
button "Save" [disabled]`

var _ = DescribeTable("Contains", func(part string, want bool) {
	Expect(parse(page).Contains(parse(part))).To(Equal(want))
},
	Entry("the whole", page, true),
	Entry("at any depth", "main\n checkbox \"Eggs\"", true),
	Entry("a later candidate", "listitem\n  textbox", true),
	Entry("a file from Windows", "\ufeff\t- list:\r\n\r\n\t\t- listitem\r\n\t- button\r\n", true),
	Entry("a name spelt another way", "heading \" Cafe\u0301  [1]: \\\"x\\\"\"", true),
	Entry("a value", `textbox: "a\nb"`, true),
	Entry("an absent state", `checkbox "Eggs" [checked=false, disabled=false]`, true),
	Entry("not a state that is there", `checkbox "Milk" [checked=false]`, false),
	Entry("not another level", `heading [level=2]`, false),
	Entry("not a part of a name", `button "Sav"`, false),
	Entry("not an empty value", `textbox: ""`, false),
	Entry("not another order", "button\nheading", false),
	Entry("not another parent", "main\n  button", false),
	Entry("not children of two parents", "listitem\n  checkbox \"Milk\"\n  textbox", false),
	Entry("not one line twice", "button\nbutton", false),
)

var _ = DescribeTable("Parse refuses", func(source, message string) {
	Expect(outline.Parse(source)).Error().To(MatchError(MatchRegexp(message)))
},
	Entry("a bare name", "\nbutton Save", "line 2, `button Save`: a line is"),
	Entry("an open quote", `button "Save`, "line 1"),
	Entry("a wrong escape", `text "\q"`, "escapes of JSON"),
	Entry("an unknown state", `button [cheked]`, `\[cheked\] is not a state`),
	Entry("a stray indentation", "list\n    listitem\n  listitem", "line 3.*indentation"),
	Entry("tabs against spaces", "\tlist\n    listitem", "tabs and spaces"),
)

var _ = Describe("Diff", func() {
	diff := func(part string) string { return parse(page).Diff(parse(part)) }

	It("shows the nearest line", func() {
		Expect(diff("list\n\tcheckbox \"Eggs\" [checked]")).To(Equal("  list\n-   checkbox \"Eggs\" [checked]\n+   checkbox \"Eggs\""))
	})
	It("tells a misplaced line from a missing one", func() {
		Expect(diff("button\nheading")).To(ContainSubstring("- heading   (it is there, but in another order"))
		Expect(diff("dialog")).To(HavePrefix("- dialog\nThe outline is:\n  main\n"))
	})
	It("stays short", func() {
		long := strings.Repeat("link\n", 500)
		Expect(parse(long + `button "a"`).Diff(parse(long + `button "b"`))).To(Equal("  …\n  link\n  link\n- button \"b\"\n+ button \"a\""))
	})
})

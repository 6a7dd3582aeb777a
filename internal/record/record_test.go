package record

import (
	"go/ast"
	"go/parser"
	"math/rand/v2"
	"strconv"
	"testing"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

func TestRecord(t *testing.T) {
	RegisterFailHandler(Fail)
	RunSpecs(t, "Record")
}

// recordingOf gives a recording of these messages from one document.
func recordingOf(messages ...message) *Recording {
	r, at := &Recording{}, place{tab: &tab{name: "b"}, document: "only"}
	r.push(&step{kind: "start", place: at, action: join("start()")})
	for _, m := range messages {
		if m.Locator == "" && m.Kind != "key" && m.Kind != "type" {
			r.amend(at.document, m)
		} else {
			r.add(&step{kind: m.Kind, place: at, message: m})
		}
	}
	return r
}

func linesOf(r *Recording) []string { return r.newWriter(Style{}).body(r.steps)[1:] }

const field = `b.ByLabel("F")`

var _ = Describe("A recording", func() {
	DescribeTable("takes nothing but a locator for a locator", func(locator string) { Expect(parseLocator(locator)).To(BeNil()) },
		Entry(nil, `b.ByText(os.Getenv("HOME"))`), Entry(nil, `b.Run("evil()")`), Entry(nil, `b.ByText("a"); panic(1)`), Entry(nil, `c.ByText("a")`),
		Entry(nil, `b.ByText("a" + "b")`), Entry(nil, `b.ByText("a").Within(func() any { panic(1) }())`), Entry(nil, `b.ByText("a").String()`), Entry(nil, `b`), Entry(nil, ``),
	)

	It("keeps any text one string constant", func() {
		random, alphabet := rand.New(rand.NewPCG(1, 2)), []rune("\"`\\\n\r\x00/*{}$%a é\u2028\u202e\ufeff😀")
		for range 300 {
			var value string
			for range random.IntN(12) {
				value += string(alphabet[random.IntN(len(alphabet))])
			}
			line := linesOf(recordingOf(message{Kind: "fill", Locator: field + " // comment", Text: value}))[0]
			expr, err := parser.ParseExpr(line)
			Expect(err).NotTo(HaveOccurred(), line)
			Expect(strconv.Unquote(expr.(*ast.CallExpr).Args[1].(*ast.BasicLit).Value)).To(Equal(value))
			Expect(line).NotTo(ContainSubstring("comment"))
		}
	})

	It("has a variable for each password, wherever it shows, also after its step is undone", func() {
		r := recordingOf(
			message{Kind: "fill", ID: 1, Locator: field, Text: "p&s w", Secret: true}, message{Kind: "fill", ID: 1, Locator: field, Text: "p&s word", Secret: true},
			message{Kind: "click", ID: 2, Locator: `b.ByText("Use p&s word or other one")`},
			message{Kind: "check", Check: "text", Locator: field, Text: "?key=p%26s+word"},
			message{Kind: "fill", ID: 3, Locator: field, Text: "other one", Secret: true},
		)
		r.undo()
		Expect(linesOf(r)).To(Equal([]string{
			`b.Fill(b.ByLabel("F"), os.Getenv("TEST_PASSWORD"))`,
			`b.Click(b.ByText("Use " + os.Getenv("TEST_PASSWORD") + " or " + os.Getenv("TEST_PASSWORD_2")))`,
			`Eventually(b.ByLabel("F")).Should(b.HaveText("?key=" + url.QueryEscape(os.Getenv("TEST_PASSWORD"))))`,
		}))
	})

	DescribeTable("writes", func(expected string, messages ...message) {
		Expect(linesOf(recordingOf(messages...))).To(ConsistOf(expected))
	},
		Entry("keys in a row as one call", `b.Press(biloba.Keys.Tab, biloba.Keys.ArrowDown)`, message{Kind: "key", Text: "Tab"}, message{Kind: "key", Text: "ArrowDown"}),
		Entry("a shortcut", `b.Press(b.Ctrl(), b.Shift(), "k")`, message{Kind: "key", Text: "k", Modifiers: []string{"Shift", "Ctrl"}}),
		Entry("text that went out of sight as a password", `b.Press(os.Getenv("TEST_PASSWORD"))`, message{Kind: "type", Text: "a"}, message{Kind: "unseen"}, message{Kind: "type", Text: "b"}),
		Entry("a drag to an element", `b.DragTo(b.ByLabel("F"), b.ByText("Bin"))`, message{Kind: "click", Locator: field}, message{Kind: "drag", Other: `b.ByText("Bin")`, At: []int{1, 2}}),
		Entry("a drag by a distance", `b.DragBy(b.ByLabel("F"), 40, -2, b.At(3, 4))`, message{Kind: "click", Locator: field}, message{Kind: "drag", By: []int{40, -2}, At: []int{3, 4}}),
		Entry("a multiple select", `b.SetValue(b.ByLabel("F"), []any{b.ValueLabel("A"), "b2"})`,
			message{Kind: "set", Locator: field, Multiple: true, Options: []struct{ Label, Value string }{{Label: "A"}, {Value: "b2"}}}),
	)

	DescribeTable("cuts a URL before what may change", func(address, steady string) { Expect(steadyStart(address)).To(Equal(steady)) },
		Entry(nil, "http://127.0.0.1:8080/v2/cart#top", "http://127.0.0.1:8080/v2/cart#top"),
		Entry(nil, "http://app.test/orders/17/items", "http://app.test/orders/"),
		Entry(nil, "http://app.test/#/u/3fa9c1d2-77", "http://app.test/#/u/"),
		Entry(nil, "http://app.test/done?token=abc", "http://app.test/done?"),
	)
})

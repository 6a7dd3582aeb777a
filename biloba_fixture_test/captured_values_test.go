package biloba_fixture_test

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var _ = Describe("Capture", func() {
	type order struct {
		ID    int
		Items []string
	}
	BeforeEach(func() { visit(`<p class="a b">Two  words</p><input value="3">`) })

	It("keeps the value that matched, converted as Run does", onOtherBrowsers, func() {
		var id string
		b.Run(`setTimeout(() => document.querySelector("p").dataset.id = "A-7", 30)`)
		Eventually("p").Should(b.HaveAttribute("data-id", biloba.Capture(&id)))
		Expect(id).To(Equal("A-7"))

		var n int
		Expect("input").To(b.HaveProperty("value.length", biloba.Capture(&n, BeNumerically(">", 0))))
		Expect(n).To(Equal(1))
		got := order{Items: []string{"stale"}}
		Expect("({id: 7})").To(b.EvaluateTo(biloba.Capture(&got)))
		Expect(got).To(Equal(order{ID: 7}))
		Expect("null").To(b.EvaluateTo(biloba.Capture(&n, nil)))
		Expect(n).To(BeZero())

		b.Run(`fetch("/orders", {method: "POST", body: '{"id": 8, "items": ["tea"]}'})`)
		var url string
		Eventually(b).Should(b.HaveMadeRequest(biloba.Capture(&url, "/orders")).WithBody(biloba.Capture(&got)))
		Expect(got).To(Equal(order{8, []string{"tea"}}))
		Expect(url).To(Equal(server.URL + "/orders"))
	})

	It("leaves a plain expected value its meaning", func() {
		var classes []string
		var text string
		var n int
		var box biloba.Box
		Expect("p").To(And(b.HaveClass(biloba.Capture(&classes, "b")), b.HaveText(biloba.Capture(&text, " Two\nwords")), b.HaveBoundingBox(biloba.Capture(&box))))
		Expect("input").To(b.HaveValue(biloba.Capture(&n, 3)))
		Expect([]any{classes, text, n, box}).To(Equal([]any{[]string{"a", "b"}, "Two words", 3, b.GetBoundingBox("p")}))
	})

	It("works in Gomega's matchers and in Resemble", func() {
		var text string
		var n int64
		Expect([]string{"ant", "bee", "cat"}).To(ContainElement(biloba.Capture(&text, HavePrefix("b"))))
		Expect(text).To(Equal("bee"))
		Expect([]byte("bytes")).To(biloba.Capture(&text))
		Expect(text).To(Equal("bytes"))
		Expect(`{"order": {"id": 9}}`).To(biloba.Resemble(map[string]any{"order": map[string]any{"id": biloba.Capture(&n)}}))
		Expect(n).To(Equal(int64(9)))
	})

	It("leaves the variable alone on a mismatch or a value that does not fit", func() {
		text, got := "before", order{ID: 1}
		Expect(failureOf(func() { Expect("p").To(b.HaveText(biloba.Capture(&text, "Other"))) })).To(mention("Two words", "Other"))
		Expect(failureOf(func() { Expect("p").To(b.HaveAttribute("title", biloba.Capture(&text))) })).To(mention("not to be nil"))
		Expect(failureOf(func() { Expect("({id: 2, items: 3})").To(b.EvaluateTo(biloba.Capture(&got))) })).To(mention("does not fit the *", "order of Capture"))
		Expect(failureOf(func() { Expect("1.5").To(b.EvaluateTo(biloba.Capture(&got.ID))) })).To(mention("1.5 does not fit the *int"))
		Expect([]any{text, got}).To(Equal([]any{"before", order{ID: 1}}))
	})

	It("keeps nothing of a request or a cookie that matches only in part", func() {
		b.Run(`document.cookie = "a=1"; document.cookie = "b=2"`)
		text := "before"
		Expect(failureOf(func() { Expect(b).To(b.HaveMadeRequest("/none").WithMethod(biloba.Capture(&text))) })).To(mention("/none"))
		Expect(failureOf(func() { Expect(b).To(b.HaveCookie(biloba.Capture(&text)).WithValue("3")) })).To(mention("none matches"))
		Expect(text).To(Equal("before"))
		Expect(b).To(b.HaveCookie(biloba.Capture(&text)).WithValue("2"))
		Expect(text).To(Equal("b"))
		Expect(failureOf(func() { Expect(b).To(b.HaveCookie("a").WithValue(biloba.Capture(new(bool)))) })).To(mention("does not fit the *bool"))
	})

	It("refuses bad arguments at once", func() {
		for words, capture := range map[string]OmegaMatcher{
			`not the string "id"`: biloba.Capture("id"), "not nil": biloba.Capture(nil), "not a nil *int": biloba.Capture((*int)(nil)),
			"at most one expected value": biloba.Capture(new(int), 1, 2),
		} {
			Expect(promptFailureOf(func() { Eventually("p", never).ShouldNot(b.HaveAttribute("title", capture)) })).To(mention("Capture", words))
			Expect(failureOf(func() { Expect(1).NotTo(capture) })).To(mention(words))
			Expect(failureOf(func() { Expect(b).NotTo(b.HaveCookie("a").WithValue(capture)) })).To(mention(words))
			Expect(failureOf(func() { Expect(b).NotTo(b.HaveMadeRequest("/a").WithBody(capture)) })).To(mention(words))
			for _, filter := range []func(any){
				func(c any) { b.TabWithURL(c) }, func(c any) { b.TabWithTitle(c) }, func(c any) { b.AbortRequest(c) },
				func(c any) { b.DownloadWithFilename(c) }, func(c any) { b.DownloadWithURL(c) }, func(c any) { b.DownloadWithContent(c) },
			} {
				Expect(failureOf(func() { filter(capture) })).To(mention(words))
			}
		}
	})
})

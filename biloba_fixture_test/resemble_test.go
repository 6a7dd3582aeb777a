package biloba_fixture_test

import (
	"net/http"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"github.com/onsi/gomega/format"
	"github.com/onsi/gomega/gstruct"

	"github.com/onsi/biloba"
)

var _ = Describe("Structures from the browser", Label("resemble"), func() {
	type object = map[string]any

	It("suit Resemble and gstruct", func() {
		visit(`<a id="x" data-n="1" tabindex="2">Go</a>`)
		b.RunAsync(`confirm("Sure?"); await fetch("` + servePage("") + `", {method: "POST", headers: {"x-id": "7"}, body: '{"items":[{"price":3}]}'})`)

		properties := b.GetProperties("a", "id", "tabIndex", "dataset")
		Expect(properties).To(biloba.Resemble(object{"tabIndex": 2, "dataset": object{"n": "1"}}))
		Expect(properties).To(gstruct.MatchKeys(gstruct.IgnoreExtras, gstruct.Keys{"id": Equal("x")}))
		Expect(b.GetPropertiesForEach("a", "id")).To(biloba.Resemble([]struct{ ID string }{{"x"}}))

		Expect(b.Dialogs()).To(biloba.Resemble([]object{{"Type": "confirm", "Message": HaveSuffix("?")}}))
		Expect(b.Dialogs().MostRecent()).To(biloba.Resemble(biloba.Dialog{Message: "Sure?"}))
		Expect(b.Dialogs().MostRecent()).To(gstruct.PointTo(gstruct.MatchFields(gstruct.IgnoreExtras, gstruct.Fields{"Message": Equal("Sure?")})))

		order := object{"items": []object{{"price": 3}}}
		Expect(b.AllRequests()).To(ContainElement(biloba.Resemble(biloba.Request{Method: "POST", Headers: http.Header{"x-id": {"7"}}})))
		Expect(b.AllRequests()).To(ContainElement(biloba.Resemble(object{"Status": 200, "Body": order})))
		Expect(b.AllRequests()).To(ContainElement(gstruct.PointTo(gstruct.MatchFields(gstruct.IgnoreExtras, gstruct.Fields{"Method": Equal("POST")}))))
		Expect(b).To(b.HaveMadeRequest(ContainSubstring("/inline")).WithBody(biloba.Resemble(order)))

		const script = `({items: [{price: 4, name: "pen"}], total: 4})`
		Expect(script).To(b.EvaluateTo(gstruct.MatchKeys(gstruct.IgnoreExtras, gstruct.Keys{"total": BeEquivalentTo(4)})))
		Expect(failureOf(func() { Expect(script).To(b.EvaluateTo(biloba.Resemble(order))) })).To(mention("items[0].price: 4, expected 3"))
	})

	It("print briefly, and a State without its secrets", func() {
		visit(`<script>localStorage.token = "s3cret"; document.cookie = "a=s3cret"; alert("hi")</script>`)
		for _, value := range []any{
			b, b.AllTabs(), b.SaveState(), b.LocalStorage(), b.InstallClock(time.Now()), b.HaveCookie("a").WithValue("b"), b.Dialogs(), *b.Dialogs()[0], b.AllRequests()[0],
			b.HandleAlertDialogs(), b.HaveMadeRequest("/a"), b.AbortRequest("/a"), b.ModifyRequest("/a"), b.ModifyResponse("/a"), b.HoldResponse("/a"),
			b.ByRole("button"), b.XPath("a"), b.Exist(), biloba.Keys.Enter, biloba.Resemble(1), (*biloba.Dialog)(nil), (*biloba.Download)(nil),
		} {
			printed := format.Object(value, 0)
			Expect(len(printed)).To(BeNumerically("<", 300), printed)
			Expect(printed).NotTo(mention("s3cret"))
		}
	})
})

package biloba_fixture_test

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var _ = Describe("Realistic input in a frame", func() {
	const controls = `<style>body > * { position: absolute; width: 30px; height: 30px; padding: 0; border: 0 }</style>
		<button id="pad" style="left:240px;top:20px"></button><div id="card" draggable="true" style="left:20px;top:20px"></div>
		<div id="pile" style="left:200px;top:150px" ondragover="event.preventDefault()"></div>
		<div id="pane" style="left:20px;top:130px;width:60px;height:60px;overflow:auto"><p style="height:900px"></div>` + recorder
	styled := func(style, url string) string {
		return `<iframe style="width:300px;height:200px;border:5px solid;padding:7px;` + style + `" src="` + url + `"></iframe>`
	}
	expectAllInput := func(frame *biloba.Biloba, wheelError int) {
		GinkgoHelper()
		user := frame.Realistic()
		Expect("#pad").To(user.BeClickable())
		user.Hover("#pad")
		Expect(takeEventNames(frame, "mousemove")).To(ContainElement("mousemove pad"))
		user.Click("#pad", b.At(8, 22))
		Expect(takeEvents(frame, "click")).To(ConsistOf(And(HaveField("Target", "pad"),
			HaveField("X", BeNumerically("~", 8, 3)), HaveField("Y", BeNumerically("~", 22, 3)))))
		user.ScrollWheel("#pane", 0, 60)
		Expect("#pane").To(frame.HaveProperty("scrollTop", BeNumerically("~", 60, wheelError)))
		user.DragTo("#pad", "#pile")
		Expect(takeEventNames(frame, "pointerup")).To(Equal([]string{"pointerup pile"}))
		user.DragTo("#card", "#pile")
		Expect(takeEventNames(frame, "drop", "dragend", "mouseup")).To(Equal([]string{"drop pile", "dragend card"}))
	}

	for site, at := range map[string]func(string) string{"the same site": func(url string) string { return url }, "another site": crossSite} {
		DescribeTable("of "+site+" reaches its element", func(around, style string, wheelError int) {
			visit(`<div style="margin:150px 200px;width:330px;` + around + `">` + styled(style, at(servePage(controls))) + `</div>`)
			expectAllInput(b.Frame("iframe"), wheelError)
		},
			Entry("when the frame is enlarged and mirrored", "", "scale:-2 2", 0),
			Entry("when it is shrunk inside a rotated parent", "rotate:120deg", "transform:scale(.6)", 0),
			Entry("when it is zoomed", "zoom:1.5", "", 0),
			Entry("when it is in perspective, where the wheel has no one scale", "perspective:500px", "transform:rotateY(35deg)", 30),
		)
	}

	It("reaches its element through two transformed frames and a shadow root", func() {
		middle := servePage(styled("rotate:180deg;scale:.8", servePage(controls)))
		visit(`<div style="height:2000px"></div><div><template shadowrootmode="open">` +
			styled("margin:100px;width:360px;height:260px;rotate:-90deg", crossSite(middle)) + `</template></div>`)
		expectAllInput(b.Frame("div >>> iframe").Frame("iframe"), 0)
	})

	It("scrolls the scroller that the frame is in", func() {
		visit(`<div style="height:60px;overflow:auto">` + styled("height:2000px", crossSite(servePage(`<p id="it" style="margin-top:700px">text</p>`+recorder))) + `</div>`)
		Expect("#it").To(b.Frame("iframe").Realistic().BeClickable())
		b.Frame("iframe").Realistic().Click("#it")
		Expect(takeEventNames(b.Frame("iframe"), "click")).To(Equal([]string{"click it"}))
	})

	DescribeTable("is refused", func(attribute, after, cause string) {
		visit(`<div ` + attribute + `>` + styled("", crossSite(servePage(controls))) + `</div>` + after)
		user := b.Frame("iframe").Realistic()
		for _, action := range []func(){
			func() { user.Click("#pad") }, func() { user.Hover("#pad") },
			func() { user.ScrollWheel("#pane", 0, 50) }, func() { user.DragTo("#card", "#pile") },
		} {
			Expect(failureOf(action)).To(mentionCause(cause, "iframe"))
		}
		Expect("#pad").NotTo(user.BeClickable())
		Expect(takeEvents(user)).To(BeEmpty())
	},
		Entry("when the frame is inert", "inert", "", "inert"),
		Entry("when it is behind a modal dialog", "", `<dialog id="ask">Sure?</dialog><script>ask.showModal()</script>`, "modal"),
	)
})

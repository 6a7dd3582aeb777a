package biloba_fixture_test

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var _ = Describe("KeyDown and KeyUp", func() {
	const page = `<input id="field"><script>
		log = []
		onkeydown = onkeyup = e => log.push([e.type, e.key, e.repeat && "repeat", e.shiftKey && "shift"].filter(Boolean).join(" "))
	</script>`

	It("hold a key, which repeats", func() {
		visit(page)
		b.Focus("#field")
		b.KeyDown("a")
		b.KeyDown('a')
		b.KeyUp("a")
		b.KeyDown(biloba.Keys.ArrowLeft)
		b.KeyUp(biloba.Keys.ArrowLeft)
		b.KeyDown("é")
		Expect(b.Run("log")).To(HaveExactElements("keydown a", "keydown a repeat", "keyup a", "keydown ArrowLeft", "keyup ArrowLeft", "keydown é"))
		Expect("#field").To(b.HaveValue("aéa"))
	})

	It("apply a modifier to later keys, without pressing it again", func() {
		visit(page)
		b.KeyDown(b.Shift())
		b.Type("#field", "a")
		b.Press(b.Shift(), "1")
		b.KeyUp(b.Shift())
		b.Press("b")
		Expect(b.Run("log")).To(HaveExactElements("keydown Shift shift", "keydown A shift", "keyup A shift", "keydown ! shift", "keyup ! shift", "keyup Shift", "keydown b", "keyup b"))
		b.KeyDown(b.Ctrl())
		b.Press("a")
		b.KeyUp(b.Ctrl())
		b.Press("z")
		Expect("#field").To(b.HaveValue("z"))
	})

	onBothTracks("with the pointer", func(track func(*biloba.Biloba) *biloba.Biloba, _ bool) {
		It("apply a modifier to every gesture until it is released, but not to a value that is set", func() {
			visit(frameOf("f", crossSite(servePage(`<p id="a">one</p><p id="z">two</p><input><script>
				seen = {}
				for (const type of ["click", "wheel", "pointermove", "pointerup"]) addEventListener(type, e => seen[type] = e.altKey)</script>`)), ""))
			frame := track(b).Frame("#f")
			click := frame.Click()
			b.KeyDown(b.Alt())
			Expect("#a").To(click)
			frame.ScrollWheel("#z", 0, 10)
			frame.Hover("#a")
			Expect(frame.Run("seen")).To(And(HaveLen(4), HaveEach(true)))
			frame.DragTo("#a", "#z")
			frame.SetValue("input", "text")
			Expect(frame.Run("seen")).To(HaveEach(true))
			Expect("input").To(frame.HaveValue("text"))
			b.KeyUp(b.Alt())
			Expect("#a").To(click)
			Expect(frame.Run("seen.click")).To(BeFalse())
		})
	})

	It("refuse what is not one key, and a key that is not down", func() {
		visit(page)
		for _, key := range []any{"Shift", "", "\t", 1.5, nil, biloba.Key{}, b.At(1, 1)} {
			Expect(failureOf(func() { b.KeyDown(key) })).To(mention("KeyDown", "it takes one key", "b.Shift()"))
		}
		Expect(failureOf(func() { b.KeyUp(b.Shift()) })).To(mention("KeyUp", `"Shift" is not down`))
		Expect(b.Run("log")).To(BeEmpty())
	})
})

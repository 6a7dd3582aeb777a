package biloba_fixture_test

import (
	"net/http"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

// movingPage has a button that notes where it was when the pointer came and when it was clicked. glide
// gives the step of an animation by script, which returns false once it has pushed the button down by 60px.
const movingPage = `<style>body { margin: 0 } #go { display: block; width: 200px; height: 300px }</style>
	<div id="above"></div><div id="around"><button id="go">Go</button></div>
	<script>
		const place = () => go.getBoundingClientRect().top, seen = {};
		for (const type of ["pointerover", "click"]) go.addEventListener(type, () => (seen[type] ??= place()));
		const glide = () => { let height = 0; return () => (above.innerHTML = "<div style='height:" + (height += 5) + "px'></div>", height < 60) };
		const grow = {height: ["0px", "60px"]}, briefly = {duration: 150, fill: "forwards"};
	</script>`

var _ = Describe("Trusted input and movement", func() {
	// rest leaves nothing of the page's loading to wait for.
	rest := func(tab *biloba.Biloba) {
		tab.RunAsync(`for (let i = 0; i < 2; i++) await new Promise(requestAnimationFrame); await new Promise((done) => setTimeout(done))`)
	}

	DescribeTable("a click waits for the end of", func(setUp, start string, end int) {
		visit(movingPage)
		b.Run(setUp + "; 0")
		rest(b)
		b.Run(start + "; 0")
		b.Realistic().Click("#go")
		Expect("[seen.click, place()]").To(b.EvaluateTo([]int{end, end}))
	},
		Entry("a transition of an ancestor", `around.style.transition = "translate 150ms linear"`, `around.style.translate = "0 60px"`, 60),
		Entry("a transition of a sibling", `above.style.cssText = "height: 0; transition: height 150ms linear"`, `above.style.height = "60px"`, 60),
		Entry("a CSS animation of a pseudo-element",
			`document.styleSheets[0].insertRule("@keyframes grow { from { height: 0 } to { height: 60px } }");
			document.styleSheets[0].insertRule(".on::before { content: ''; display: block; animation: grow 150ms linear forwards }")`, `above.className = "on"`, 60),
		Entry("an animation in a closed shadow root", `window.inner = above.attachShadow({mode: "closed"}).appendChild(document.createElement("div"))`, `inner.animate(grow, briefly)`, 60),
		Entry("a loop of animation frames", ``, `const step = glide(), loop = () => step() && requestAnimationFrame(loop); requestAnimationFrame(loop)`, 60),
		Entry("an interval", ``, `const step = glide(), id = setInterval(() => step() || clearInterval(id), 8)`, 60),
		Entry("a chain of timeouts", ``, `const step = glide(), loop = () => step() && setTimeout(loop, 8); setTimeout(loop, 8)`, 60),
		Entry("an animation that a frame is about to start", ``, `requestAnimationFrame(() => above.animate(grow, briefly))`, 60),
		Entry("an animation that a timeout is about to start", ``, `setTimeout(() => above.animate(grow, briefly), 5)`, 60),
		Entry("an animation that a ResizeObserver is about to start",
			`new ResizeObserver(() => above.clientWidth === 50 && !window.on && (window.on = above.animate(grow, briefly))).observe(above)`, `above.style.width = "50px"`, 60),
		Entry("an animation that an IntersectionObserver is about to start", ``, `new IntersectionObserver(() => (window.on ??= above.animate(grow, briefly))).observe(go)`, 60),
		Entry("an animation that a scroll is about to start", `document.body.style.height = "3000px"; onscroll = () => above.animate(grow, briefly); document.body.style.overflowAnchor = "none"`, `scrollTo(0, 10)`, 50),
		Entry("a smooth scroll", `document.body.style.cssText = "padding: 400px 0 3000px"`, `scrollTo({top: 300, behavior: "smooth"})`, 100),
		Entry("a scroll that CSS makes smooth", `document.body.style.cssText = "padding: 400px 0 3000px"; document.documentElement.style.scrollBehavior = "smooth"`, `document.documentElement.scrollTop = 300`, 100),
		Entry("a smooth scroll in a shadow root",
			`around.attachShadow({mode: "open"}).innerHTML = "<div style='height: 700px; overflow: auto'><slot style='display: block; padding: 400px 0 3000px'></slot></div>"`,
			`around.shadowRoot.firstChild.scrollTo({top: 300, behavior: "smooth"})`, 100),
	)

	It("waits for a change of style that messages drive", func() {
		visit(movingPage)
		rest(b)
		b.RunAsync(`const {port1, port2} = new MessageChannel();
			let height = 0;
			await new Promise((begun) => {
				port1.onmessage = () => {
					for (const until = performance.now() + 3; performance.now() < until; );
					above.style.height = ++height + "px";
					if (height === 20) begun();
					if (height < 60) port2.postMessage(0);
				};
				port2.postMessage(0);
			})`)
		b.Realistic().Click("#go")
		Expect("seen.click").To(b.EvaluateTo(60))
	})

	It("waits for the scroll that a key has begun", func() {
		visit(movingPage + `<style>body { padding: 400px 0 3000px }</style>`)
		rest(b)
		b.Press(biloba.Keys.ArrowDown)
		b.Realistic().Click("#go")
		Eventually("scrollY > 0 && seen.click === place()").Should(b.EvaluateTo(true))
	})

	It("waits for an animation with which the page answers a new window size", func() {
		visit(movingPage)
		rest(b)
		b.Run(`onresize = () => (window.on ??= above.animate(grow, briefly)); 0`)
		b.SetWindowSize(700, 600)
		b.Realistic().Click("#go")
		Expect("seen.click").To(b.EvaluateTo(60))
	})

	It("does not take a worker's script for one that may wire up the page", func() {
		held := newGate()
		url := serve(func(_ http.ResponseWriter, r *http.Request) { held.wait(r) })
		visit(`<p id="note">Note</p><script>let late = false; onclick = () => (window.wasLate = late)</script>`)
		b.Run(`window.worker = new Worker("` + url + `"); 0`)
		Eventually(b).Should(b.HaveMadeRequest(url))
		b.Run(`setTimeout(() => (late = true), 1000); 0`)
		Eventually("#note").Should(b.Realistic().Click())
		Expect("wasLate").To(b.EvaluateTo(false))
	})

	It("lets the page handle each move of a drag in an animation frame", func() {
		visit(`<p id="card">Card</p><p id="bin" style="margin-top: 200px">Bin</p><script>
			let moves = 0, drawn = 0, frame;
			onpointermove = (event) => { if (event.buttons) moves++, cancelAnimationFrame(frame), (frame = requestAnimationFrame(() => drawn++)) }</script>`)
		b.Realistic().DragTo("#card", "#bin")
		Expect("moves > 1 && drawn === moves").To(b.EvaluateTo(true))
	})

	It("waits for the frame around the element", func() {
		visit(`<div id="above"></div><iframe height="400" src="` + servePage(`<button onclick="parent.state = parent.motion.playState" style="height: 300px">Go</button>`) + `"></iframe>`)
		rest(b)
		b.Run(`window.motion = above.animate({height: ["0px", "60px"]}, {duration: 150, fill: "forwards"}); 0`)
		b.Realistic().Frame("iframe").Click("button")
		Expect("state").To(b.EvaluateTo("finished"))
	})

	It("waits before it hovers, and returns once the page's animation frame has answered", func() {
		visit(movingPage)
		rest(b)
		b.Run(`go.onpointermove = () => requestAnimationFrame(() => (seen.answered = true)); above.animate(grow, briefly); 0`)
		b.Realistic().Hover("#go")
		Expect("seen").To(b.EvaluateTo(map[string]any{"pointerover": 60, "answered": true}))
	})

	DescribeTable("a hover finds its element after a move that nothing announces", func(setUp, start string) {
		visit(`<div id="above" hidden>Above</div><p id="tip">Tip</p>`)
		b.Run(setUp + "; 0")
		rest(b)
		b.Run(start + "; 0")
		b.Realistic().Hover("#tip")
		rest(b)
		Expect(`tip.matches(":hover")`).To(b.EvaluateTo(true))
	},
		Entry("by an IntersectionObserver",
			`new IntersectionObserver(([entry]) => entry.isIntersecting && (above.style.height = "100px")).observe(above)`, `above.hidden = false`),
		Entry("by content that is laid out only once it is in view",
			`for (const side of ["beforebegin", "afterend"]) tip.insertAdjacentHTML(side,
				'<div style="content-visibility: auto; contain-intrinsic-size: 50px"><div style="height: 200px"></div></div>'.repeat(40))`, ``),
	)

	// A wait lets other tasks run, such as the delivery of a message.
	Describe("what the page's code finds when it aims", func() {
		waits := func() any {
			return b.RunAsync(`let waited = false;
				const channel = new MessageChannel();
				channel.port1.onmessage = () => (waited = true);
				channel.port2.postMessage(0);
				await _biloba.run(JSON.stringify({op: "aim", selector: {kind: "css", value: "#go"}, args: [{timeout: 1000}], awaits: true}));
				return waited`)
		}

		DescribeTable("no wait", func(script string) {
			visit(movingPage)
			b.Run(script + "; 0")
			rest(b)
			Expect(waits()).To(BeFalse())
		},
			Entry("on a still page", ``),
			Entry("for a spinner elsewhere", `above.animate({rotate: ["0deg", "360deg"]}, {duration: 500, iterations: Infinity})`),
			Entry("for a bar that grows in a positioned box", `above.style.position = "fixed"; above.animate({width: ["0px", "9px"]}, 1e5)`),
			Entry("for a change of colour", `go.animate({backgroundColor: ["red", "blue"]}, 1e5)`),
			Entry("for slow timers, or a cleared one", `setInterval(() => {}, 1000); setTimeout(() => {}, 5000); clearInterval(setInterval(() => {}, 5))`),
			Entry("for observers that have been told", `new ResizeObserver(() => {}).observe(go); new IntersectionObserver(() => {}).observe(go)`),
		)

		DescribeTable("a wait", func(script string) {
			held := newGate()
			url := serve(func(_ http.ResponseWriter, r *http.Request) { held.wait(r) })
			visit(movingPage)
			b.Run(`const url = "` + url + `"; ` + script + "; 0")
			rest(b)
			Expect(waits()).To(BeTrue())
		},
			Entry("while an image loads", `above.appendChild(new Image()).src = url`),
			Entry("while a font loads", `const font = new FontFace("late", "url(" + url + ")"); document.fonts.add(font); font.load().catch(() => {})`),
		)
	})
})

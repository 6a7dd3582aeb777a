package biloba_fixture_test

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var _ = Describe("Realistic input on real packages", func() {
	var user *biloba.Biloba
	BeforeEach(func() { user = b.Realistic().WithTimeout(waitTimeout) })
	script := func(path string) string { return `<script src="` + npmFile(path) + `"></script>` }
	sheet := func(path string) string { return `<link rel="stylesheet" href="` + npmFile(path) + `">` }

	It("drives Bootstrap's dropdown, tooltip, floating label, carousel and offcanvas", func() {
		visit(sheet("bootstrap/dist/css/bootstrap.min.css") + script("bootstrap/dist/js/bootstrap.bundle.min.js") + `
			<div class="dropdown"><button class="btn dropdown-toggle" data-bs-toggle="dropdown">Sort</button><div class="dropdown-menu">
				<a class="dropdown-item disabled" href="#old"><span>Oldest</span></a><a class="dropdown-item" href="#new">Newest</a></div></div>
			<button id="help" class="btn" title="Opens the manual">Help</button>
			<div class="form-floating"><input id="mail" class="form-control" placeholder=""><label for="mail">Mail</label></div>
			<div id="slides" class="carousel slide"><div class="carousel-inner">
				<div class="carousel-item active p-5 text-center">One</div>
				<div class="carousel-item p-5 text-center"><button onclick="this.textContent = 'Bought'">Buy</button></div></div>
				<button class="carousel-control-next" data-bs-target="#slides" data-bs-slide="next"><span class="visually-hidden">Next</span></button></div>
			<button class="btn" data-bs-toggle="offcanvas" data-bs-target="#side">Filters</button>
			<div id="side" class="offcanvas offcanvas-end" tabindex="-1"><button class="btn-close" data-bs-dismiss="offcanvas" aria-label="Close"></button></div>
			<script>new bootstrap.Tooltip(help)</script>`)
		user.Click(b.ByText("Sort"))
		Expect(failureOf(func() { b.Realistic().Click(b.ByText("Oldest")) })).To(mention("pointer-events: none"))
		user.Click(b.ByText("Newest"))
		Eventually(b).Should(b.HaveURL(HaveSuffix("#new")))
		user.Hover("#help")
		Eventually(b.ByRole("tooltip")).Should(b.HaveText("Opens the manual"))
		user.Click(b.ByText("Mail"))
		Expect("#mail").To(b.BeFocused())
		user.Click(b.ByText("Next"))
		user.Click(b.ByText("Buy"))
		Expect(b.ByText("Bought")).To(b.Exist())
		user.Click(b.ByText("Filters"))
		Eventually("#side").Should(b.HaveClass("show"))
		Expect(failureOf(func() { b.Realistic().Click("#help") })).To(mentionCause(covered, "offcanvas-backdrop"))
		user.Click(".btn-close")
		Eventually("#side").ShouldNot(b.BeVisible())
	})

	It("drives Shoelace's components through their shadow roots", func() {
		visit(sheet("@shoelace-style/shoelace/cdn/themes/light.css") + `<script type="module" src="` + npmFile("@shoelace-style/shoelace/cdn/shoelace.js") + `"></script>
			<sl-tooltip content="Keeps the draft"><sl-button onclick="window.saved = true"><b slot="prefix">★</b>Save</sl-button></sl-tooltip>
			<sl-switch>Alerts</sl-switch><sl-rating></sl-rating>
			<sl-select><sl-option value="s">Small</sl-option><sl-option value="l">Large</sl-option></sl-select>
			<sl-tab-group><sl-tab slot="nav" panel="a">First</sl-tab><sl-tab slot="nav" panel="b">Second</sl-tab>
				<sl-tab-panel name="a"></sl-tab-panel><sl-tab-panel name="b"><sl-button onclick="drawer.show()">Open</sl-button></sl-tab-panel></sl-tab-group>
			<sl-drawer id="drawer"><sl-checkbox>Agree</sl-checkbox></sl-drawer>`)
		Eventually(":not(:defined)").ShouldNot(b.Exist())
		user.Hover("sl-tooltip sl-button")
		Eventually("sl-tooltip").Should(b.HaveProperty("open", true))
		user.Click(b.ByText("★"))
		Expect("window.saved").To(b.EvaluateTo(true))
		user.Click(b.ByText("Alerts"))
		user.Click("sl-rating")
		user.Click("sl-select")
		user.Click(b.ByText("Large"))
		user.Click(b.ByText("Second"))
		user.Click(b.ByText("Open"))
		user.Click("sl-checkbox")
		Eventually(`["sl-switch", "sl-rating", "sl-select", "sl-checkbox"].map(s => document.querySelector(s)).map(e => e.checked ?? e.value)`).
			Should(b.EvaluateTo([]any{true, 3, "l", true}))
		Expect(failureOf(func() { b.Realistic().Click("sl-switch") })).To(mentionCause(covered, "drawer__overlay"))
	})

	It("moves AG Grid's columns and scrolls its rows", func() {
		visit(script("ag-grid-community/dist/ag-grid-community.min.js") + `<div id="box" style="width:700px;height:300px"></div><script>
			const fields = [..."abcdefghijkl"]
			window.grid = agGrid.createGrid(box, {
				columnDefs: fields.map(field => ({ field })), onCellClicked: e => window.cell = e.value,
				rowData: Array.from({ length: 500 }, (_, i) => Object.fromEntries(fields.map(f => [f, f + i]))),
			})</script>`)
		user.DragTo(`.ag-header-cell[col-id=a]`, `.ag-header-cell[col-id=c]`)
		Eventually(`grid.getColumnState().slice(0, 3).map(c => c.colId).join("")`).Should(b.EvaluateTo("bca"))
		for turn := 1; turn <= 3; turn++ {
			user.ScrollWheel("#box", 0, 420)
			Eventually(`grid.getVerticalPixelRange().top`).Should(b.EvaluateTo(420 * turn))
		}
		user.ScrollWheel("#box", 800, 0)
		Eventually(`grid.getHorizontalPixelRange().left`).Should(b.EvaluateTo(800))
		user.Click(b.ByText("f32"))
		Eventually("window.cell").Should(b.EvaluateTo("f32"))
		user.Click(b.ByText("f38"))
		Eventually("window.cell").Should(b.EvaluateTo("f38"))
	})

	DescribeTable("sorts a SortableJS list again and again", func(options string) {
		visit(script("sortablejs/Sortable.min.js") + `<style>li { height: 40px }</style><ul id="list"><li id="a">a<li id="b">b<li id="c">c<li id="d">d</ul>
			<script>ends = 0; new Sortable(list, { animation: 100, onEnd: () => ends++, ` + options + ` })</script>`)
		user.DragTo("#a", "#c")
		Eventually("[list.innerText.replace(/\\s/g, ''), ends]").Should(b.EvaluateTo([]any{"bcad", 1}))
		user.DragTo("#d", "#b")
		Eventually("[list.innerText.replace(/\\s/g, ''), ends]").Should(b.EvaluateTo([]any{"dbca", 2}))
	},
		Entry("with HTML drags", ""),
		Entry("with pointer events", "forceFallback: true"),
	)
})

package biloba_fixture_test

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var _ = onBothTracks("The pointer on real packages", func(track func(*biloba.Biloba) *biloba.Biloba, _ bool) {
	var user *biloba.Biloba
	BeforeEach(func() { user = track(b).WithTimeout(waitTimeout) })

	It("works Shoelace's buttons, menu, tabs and dialog by their hosts", func() {
		const cdn = "@shoelace-style/shoelace/cdn/"
		html := `<link rel=stylesheet href=` + npmFile(cdn+"themes/light.css") + `>`
		for _, name := range []string{"button", "checkbox", "dropdown", "menu", "menu-item", "tab-group", "tab", "tab-panel", "dialog"} {
			html += `<script type=module src=` + npmFile(cdn+"components/"+name+"/"+name+".js") + `></script>`
		}
		visit(html + `<p id=log></p>
			<form onsubmit="log.textContent = 'sent ' + new FormData(this).get('terms'); return false">
				<sl-checkbox name=terms value=yes>Terms</sl-checkbox><sl-button id=send type=submit>Send</sl-button></form>
			<sl-dropdown><sl-button id=edit slot=trigger>Edit</sl-button><sl-menu id=menu><sl-menu-item value=cut>Cut</sl-menu-item><sl-menu-item value=copy>Copy</sl-menu-item></sl-menu></sl-dropdown>
			<sl-tab-group><sl-tab slot=nav panel=a>General</sl-tab><sl-tab id=more slot=nav panel=b>More</sl-tab>
				<sl-tab-panel name=a>first</sl-tab-panel><sl-tab-panel name=b><sl-button id=ask onclick=box.show()>Ask</sl-button></sl-tab-panel></sl-tab-group>
			<sl-dialog id=box label=Sure?>Really?</sl-dialog>
			<script>menu.addEventListener("sl-select", event => { log.textContent = event.detail.item.value })</script>`)

		user.Click("sl-checkbox")
		user.Click("#send")
		Eventually("#log").Should(b.HaveText("sent yes"))

		user.Click("#edit")
		user.Click("[value=copy]")
		Eventually("#log").Should(b.HaveText("copy"))
		Eventually("#menu").ShouldNot(b.BeVisible())

		user.Click("#more")
		user.Click("#ask")
		Eventually("#box").Should(b.HaveProperty("open", true))
		user.Click("#box >>> sl-icon-button")
		Eventually("#box").Should(b.HaveProperty("open", false))
	})

	It("sorts, selects and edits in AG Grid", func() {
		visit(`<div id=grid style=height:300px></div><script src=` + npmFile("ag-grid-community/dist/ag-grid-community.min.js") + `></script>
			<script>
			const api = agGrid.createGrid(grid, {
				columnDefs: [{ field: "fruit", editable: true }, { field: "price", filter: true }],
				rowData: [{ fruit: "Fig", price: 3 }, { fruit: "Kiwi", price: 1 }, { fruit: "Plum", price: 2 }],
				rowSelection: { mode: "multiRow", enableClickSelection: true },
				animateRows: false,
			})
			const shown = () => [0, 1, 2].map(i => api.getDisplayedRowAtIndex(i).data.fruit)
			const selected = () => api.getSelectedRows().map(row => row.fruit).sort()
			</script>`)
		cell := func(name string) biloba.Locator { return b.ByRole("gridcell").WithName(name) }

		user.Click(".ag-header-cell[col-id=price]")
		Eventually("shown()").Should(b.EvaluateTo([]string{"Kiwi", "Plum", "Fig"}))

		user.Click(cell("Kiwi"))
		user.Click(cell("Plum"), b.Shift())
		Eventually("selected()").Should(b.EvaluateTo([]string{"Kiwi", "Plum"}))
		user.Click(".ag-row[row-index='2'] .ag-checkbox-input-wrapper")
		Eventually("selected()").Should(b.EvaluateTo([]string{"Fig", "Kiwi", "Plum"}))

		user.DblClick(cell("Plum"))
		user.Fill(".ag-cell-inline-editing input", "Pear")
		user.Press(biloba.Keys.Enter)
		Eventually("shown()").Should(b.EvaluateTo([]string{"Kiwi", "Pear", "Fig"}))
	})
})

package biloba_fixture_test

import (
	"fmt"
	"regexp"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

var byCSSOrPosition = regexp.MustCompile(`ByCSS\(|\.(Nth|First|Last)\(|(Within|Containing)\("`)

// thirdPartyPages shows one state of a third-party package after another, and calls look on each.
func thirdPartyPages(look func(name string)) {
	user := b.WithTimeout(waitTimeout)
	script := func(path string) string { return `<script src="` + npmFile(path) + `"></script>` }
	sheet := func(path string) string { return `<link rel="stylesheet" href="` + npmFile(path) + `">` }
	once := func(selector any, name string) {
		GinkgoHelper()
		Eventually(selector).WithTimeout(3 * waitTimeout).Should(b.BeVisible())
		Eventually(b).Should(b.BeSettled())
		look(name)
	}

	visit(`<div id="app"></div>` + bundle("radix_widgets.jsx"))
	once("#last", "Radix UI")
	for _, opener := range [][2]string{{"Actions", "menu"}, {"Rename", "dialog"}, {"Choose", "listbox"}} {
		user.Click(b.ByText(opener[0]))
		once(b.ByRole(opener[1]), "Radix UI's "+opener[1])
		b.Reload()
	}

	visit(`<div id="app"></div>` + bundle("radix_choices.jsx"))
	user.Click(b.ByText("View"))
	once(b.ByRole("menu"), "Radix UI's choices")

	visit(sheet("@shoelace-style/shoelace/dist/themes/light.css") + `<form id="order">
		<sl-input name="who" label="Name"></sl-input>
		<sl-checkbox name="gift" value="wrapped">Gift</sl-checkbox><sl-switch name="news">News</sl-switch>
		<sl-radio-group name="by" label="Carrier"><sl-radio value="air">Plane</sl-radio><sl-radio value="sea">Ship</sl-radio></sl-radio-group>
		<sl-radio-group name="size"><sl-radio-button value="s">Small</sl-radio-button><sl-radio-button value="l">Large</sl-radio-button></sl-radio-group>
		<sl-select name="fruit" label="Fruit"><sl-option value="f1">Fig</sl-option><sl-option value="f2">Lime</sl-option></sl-select>
		<sl-select name="tags" multiple value="a"><sl-option value="a">A</sl-option><sl-option value="b">B</sl-option></sl-select>
		<sl-button>Send</sl-button></form>` + bundle("shoelace_form.js"))
	user.Click(b.ByRole("combobox").WithName("Fruit"))
	once(b.ByText("Lime"), "Shoelace")

	const cdn = "@shoelace-style/shoelace/cdn/"
	html := sheet(cdn + "themes/light.css")
	for _, name := range []string{"button", "checkbox", "dropdown", "menu", "menu-item", "tab-group", "tab", "tab-panel", "dialog"} {
		html += `<script type=module src=` + npmFile(cdn+"components/"+name+"/"+name+".js") + `></script>`
	}
	visit(html + `<form><sl-checkbox name=terms value=yes>Terms</sl-checkbox><sl-button id=send type=submit>Send</sl-button></form>
		<sl-dropdown><sl-button id=edit slot=trigger>Edit</sl-button><sl-menu id=menu><sl-menu-item value=cut>Cut</sl-menu-item><sl-menu-item value=copy>Copy</sl-menu-item></sl-menu></sl-dropdown>
		<sl-tab-group><sl-tab slot=nav panel=a>General</sl-tab><sl-tab id=more slot=nav panel=b>More</sl-tab>
			<sl-tab-panel name=a>first</sl-tab-panel><sl-tab-panel name=b>second</sl-tab-panel></sl-tab-group>
		<sl-dialog id=box label=Sure? open>Really?</sl-dialog>`)
	once(b.ByRole("dialog"), "Shoelace's tabs and dialog")

	visit(`<div id=grid style=height:300px></div>` + script("ag-grid-community/dist/ag-grid-community.min.js") + `<script>
		agGrid.createGrid(grid, {
			columnDefs: [{ field: "fruit", editable: true }, { field: "price", filter: true }],
			rowData: [{ fruit: "Fig", price: 3 }, { fruit: "Kiwi", price: 1 }, { fruit: "Plum", price: 2 }],
			rowSelection: { mode: "multiRow" }, animateRows: false, pagination: true,
		})</script>`)
	once(b.ByText("Plum"), "AG Grid")

	visit(sheet("bootstrap/dist/css/bootstrap.min.css") + script("bootstrap/dist/js/bootstrap.bundle.min.js") + `
		<div class="dropdown"><button class="btn dropdown-toggle" data-bs-toggle="dropdown">Sort</button><div class="dropdown-menu">
			<a class="dropdown-item disabled" href="#old"><span>Oldest</span></a><a class="dropdown-item" href="#new">Newest</a></div></div>
		<button id="help" class="btn" title="Opens the manual">Help</button>
		<div class="form-floating"><input id="mail" class="form-control" placeholder=""><label for="mail">Mail</label></div>
		<div id="slides" class="carousel slide"><div class="carousel-inner"><div class="carousel-item active p-5 text-center">One</div></div>
			<button class="carousel-control-next" data-bs-target="#slides" data-bs-slide="next"><span class="visually-hidden">Next</span></button></div>
		<button class="btn" data-bs-toggle="offcanvas" data-bs-target="#side">Filters</button>`)
	user.Click(b.ByText("Sort"))
	once(b.ByText("Newest"), "Bootstrap")

	visit(sheet("tom-select/dist/css/tom-select.css") + script("tom-select/dist/js/tom-select.complete.js") + `
		<label for="land">Country</label><select id="land"><option value="">Choose<option value="pe">Peru<option value="ml">Mali</select>
		<select id="tags" multiple><option>red<option>green<option>blue</select><script>new TomSelect("#land"); new TomSelect("#tags")</script>`)
	user.Click(".ts-control")
	once(".ts-dropdown .option", "Tom Select")

	visit(sheet("quill/dist/quill.snow.css") + `<div id="editor"></div>` + bundle("quill_editor.js"))
	once(".ql-editor", "Quill")

	visit(`<tag-list><span slot="title">Topics</span></tag-list>` + bundle("lit_tags.js"))
	for _, tag := range []string{"go", "web"} {
		user.SetValue(b.ByLabel("New tag"), tag)
		user.Click(b.ByText("Add"))
	}
	once(b.ByText("web"), "Lit")

	visit(`<ul id="todo"><li>Wash<li>Cook<li>Shop</ul><ul id="done"></ul>` + bundle("sortable_lists.js"))
	once("#todo", "SortableJS")

	visit(sheet("filepond/dist/filepond.css") + `<input type=file id=fp>` + script("filepond/dist/filepond.js") +
		`<script>FilePond.create(fp, {allowMultiple: true, credits: false})</script>`)
	once(b.ByText("Browse"), "FilePond")

	visit(`<div id="code" style="height:200px"></div>` + script("monaco-editor/min/vs/loader.js") + `<script>
		require.config({paths: {vs: "` + npmFile("monaco-editor/min/vs") + `"}})
		require(["vs/editor/editor.main"], () => monaco.editor.create(code, {value: "old\ntext", cursorBlinking: "solid"}))</script>`)
	once(b.ByText("old"), "Monaco")
}

var _ = It("The generator of locators, on third-party packages, finds each element alone, and nine in ten without CSS or a position", func() {
	total, fragile := 0, 0
	thirdPartyPages(func(name string) {
		By(name)
		output := b.Explore()
		GinkgoWriter.Println(output)
		lines := exploredLines(output)
		expectEachUnique(b, lines)
		for _, line := range lines {
			Expect(line.locator).NotTo(MatchRegexp(`radix-|_r_|:r\w+:|ag-\d|filepond--\w+-\w{9}|tomselect-\d`))
			if total++; byCSSOrPosition.MatchString(line.locator) {
				fragile++
			}
		}
	})
	AddReportEntry("Locators without CSS or a position", fmt.Sprintf("%d of %d", total-fragile, total), ReportEntryVisibilityFailureOrVerbose)
	Expect(total).To(BeNumerically(">", 80))
	Expect(float64(total-fragile) / float64(total)).To(BeNumerically(">=", 0.9))
})

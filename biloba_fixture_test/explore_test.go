package biloba_fixture_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var _ = Describe("Explore", func() {
	explored := func(tab *biloba.Biloba, selector ...any) []string {
		GinkgoHelper()
		return strings.Split(tab.Explore(selector...), "\n")
	}

	It("gives a line for each thing to act on or check, with its state and value", func() {
		visit(`<h1>Orders</h1><nav><a href="/" aria-current=page>Home</a></nav><p>Pick <b>one</b> below.</p>
			<label>Email <input value="ann@example.com" required></label>
			<label><input type=checkbox checked style="display:none"> Remember me</label>
			<select aria-label=Size><option>Small<option selected>Large</select>
			<button disabled><span>Save</span></button><button hidden>Gone</button><div role=status>3 saved</div>
			<div style="cursor:pointer"><span>More</span></div><div data-testid=chart style="height:9px"></div>
			<table><thead><tr><th>Name<th></thead><tr><td>Ann<td><button>Edit</button><tr><td>Bob<td><button>Edit</button></table>`)
		Expect(explored(b)).To(Equal([]string{
			`1 heading "Orders" [level=1]  b.ByRole("heading").WithName("Orders")`,
			`2 link "Home" [current]  b.ByRole("link").WithName("Home")`,
			`3 text "Pick one below."  b.ByText("Pick one below.")`,
			`4 textbox "Email" [required] = "ann@example.com"  b.ByRole("textbox").WithName("Email")`,
			`5 checkbox "Remember me" [checked]  b.ByLabel("Remember me")`,
			`6 combobox "Size" = "Large" of ("Small", "Large")  b.ByRole("combobox").WithName("Size")`,
			`7 button "Save" [disabled]  b.ByRole("button").WithName("Save")`,
			`8 status "3 saved"  b.ByRole("status")`,
			`9 clickable "More"  b.ByText("More")`,
			`10 div  b.ByTestID("chart")`,
			`11 table  b.ByRole("table")`,
			`12 columnheader "Name"  b.ByRole("columnheader").WithName("Name")`,
			`13 row "Ann Edit"  b.ByRole("row").ContainingText("Ann")`,
			`14 button "Edit"  b.ByRole("button").WithName("Edit").Within(b.ByRole("row").ContainingText("Ann"))`,
			`15 row "Bob Edit"  b.ByRole("row").ContainingText("Bob")`,
			`16 button "Edit"  b.ByRole("button").WithName("Edit").Within(b.ByRole("row").ContainingText("Bob"))`,
		}))
		expectEachUnique(b, exploredLines(b.Explore()))

		By("a selector, whose lines are still unique in the whole page")
		Expect(explored(b, b.ByRole("row").ContainingText("Bob"))).To(Equal([]string{
			`1 cell "Bob"  b.ByRole("cell").WithName("Bob")`,
			`2 button "Edit"  b.ByRole("button").WithName("Edit").Within(b.ByRole("row").ContainingText("Bob"))`,
		}))
		Expect(explored(b, "td button")).To(HaveLen(2))
		Expect(explored(b, "[hidden]")).To(ConsistOf(HaveSuffix(`  b.ByText("Gone")`)))
		Expect(failureOf(func() { b.Explore("#none") })).To(mention("Explore: could not find an element matching `#none`"))
		Expect(failureOf(func() { b.Explore("a", "p") })).To(mention("Explore: it takes one selector or none, not 2"))
	})

	It("leaves out what is behind a modal dialog", func() {
		visit(`<button>Delete</button><dialog aria-label=Sure><button>Delete</button></dialog><script>document.querySelector("dialog").showModal()</script>`)
		Expect(explored(b)).To(Equal([]string{`1 dialog "Sure"  b.ByRole("dialog").WithName("Sure")`, `2 button "Delete"  b.ByRole("button").WithName("Delete")`}))
	})

	It("goes into frames, nested and cross-site", func() {
		inner := servePage(`<button>Pay</button>`)
		middle := crossSite(servePage(`<button>Pay</button><iframe name=bank src="` + inner + `"></iframe>`))
		visit(`<button>Pay</button><iframe title=Checkout src="` + middle + `"></iframe>`)
		Expect(explored(b)).To(Equal([]string{
			`1 button "Pay"  b.ByRole("button").WithName("Pay")`,
			`2 iframe "Checkout"  b.ByTitle("Checkout")`,
			`3 button "Pay" in b.Frame(b.ByTitle("Checkout"))  b.ByRole("button").WithName("Pay")`,
			`4 iframe in b.Frame(b.ByTitle("Checkout"))  b.ByCSS("iframe[name='bank']")`,
			`5 button "Pay" in b.Frame(b.ByTitle("Checkout")).Frame(b.ByCSS("iframe[name='bank']"))  b.ByRole("button").WithName("Pay")`,
		}))
		expectEachUnique(b, exploredLines(b.Explore()))
		Expect(explored(b.Frame("iframe"), "button")).To(ConsistOf(`1 button "Pay"  b.ByRole("button").WithName("Pay")`))
	})

	It("shows no password, revealed or not, and no value that is a secret", func() {
		visit(`<label>Password <input type=password value=password></label><a href="/">Forgot password?</a>
			<div role=button>Old <input name=passwd value=hunter-one></div>
			<table><tr><td>New<td><input autocomplete=new-password value=hunter-two></table><input aria-label=Note value="hunter-three">`)
		b.Redact("hunter-three")
		output := b.Explore()
		Expect(output + b.Explore("tr") + b.Explore("td")).NotTo(ContainSubstring("hunter"))
		Expect(output).To(mention(`1 textbox "Password" [password]  b.ByLabel("Password")`, `b.ByRole("link").WithName("Forgot password?")`))
		expectEachUnique(b, exploredLines(output))
	})

	It("reads the suite's test id attribute, as do messages", func() {
		tab := connect(biloba.BilobaConfigTestIDAttribute("data-qa"), biloba.BilobaConfigStrictSelectors()).
			Navigate(servePage(`<button data-qa=up data-testid=a></button><button data-qa=down data-testid=b></button>`))
		Expect(explored(tab)).To(Equal([]string{`1 button  b.ByTestID("up")`, `2 button  b.ByTestID("down")`}))
		Expect(failureOf(func() { tab.Click("button") })).To(mention("To paste, one of:\n    b.ByTestID(\"up\")\n    b.ByTestID(\"down\")"))
	})

	It("stops at 500 lines, and says how much is left", func() {
		var rows strings.Builder
		for i := range 300 {
			fmt.Fprintf(&rows, `<tr><td><input type=checkbox><td><a href="#%d">Item %[1]d</a><td><span>Open</span><td><button>Edit</button>`, i)
		}
		visit(`<table>` + rows.String() + `</table>`)
		output := b.Explore()
		Expect(output).To(HaveSuffix("\n… and 701 more: give Explore a selector to list a part of the page"))
		lines := exploredLines(output)
		Expect(lines).To(HaveLen(500))
		Expect(output).NotTo(MatchRegexp(byCSSOrPosition.String()))
		expectEachUnique(b, append(lines[:9], lines[496:]...))
	})

	It("gives a near miss as a locator for each element that has it", func() {
		visit(`<ul><li>Tea <button>Remove</button><li>Jam <button>Remove</button></ul><label>Email <input></label>`)
		Expect(failureOf(func() { b.Click(b.ByRole("button").WithName("Remov")) })).To(mention("  To paste, one of:\n" +
			`    b.ByRole("button").WithName("Remove").Within(b.ByRole("listitem").ContainingText("Tea"))` + "\n" +
			`    b.ByRole("button").WithName("Remove").Within(b.ByRole("listitem").ContainingText("Jam"))`))
		Expect(failureOf(func() { b.Click(b.ByLabel("E-mail")) })).To(mention(`To paste: b.ByRole("textbox").WithName("Email")`))
	})

	It("is in a failure's outline file, with no part of a secret", func() {
		const secret = "correct horse battery staple and then a good many more words besides"
		dir, t := GinkgoT().TempDir(), &doomedT{recordingT: gt}
		tab := biloba.ConnectToChrome(t, biloba.BilobaConfigArtifactsDir(dir), biloba.BilobaConfigTestIDAttribute("data-qa"))
		tab.Prepare()
		tab.Redact(secret)
		tab.Navigate(servePage(`<button data-qa=go></button><p>` + secret + `</p><iframe title=Pay srcdoc="<a href=/>Terms</a>"></iframe>`))
		t.done = true
		for _, cleanUp := range slices.Backward(t.cleanUps) {
			cleanUp()
		}
		files, _ := filepath.Glob(filepath.Join(dir, "*", "tab-1.outline.txt"))
		Expect(files).To(HaveLen(1))
		content, err := os.ReadFile(files[0])
		Expect(err).NotTo(HaveOccurred())
		Expect(string(content)).To(And(HavePrefix("button\n"), Not(ContainSubstring("horse")), mention(
			"\nLocators:\n1 button  b.ByTestID(\"go\")\n", "(its locator would quote a secret)",
			`link "Terms" in b.Frame(b.ByTitle("Pay"))  b.ByRole("link").WithName("Terms")`)))
	})
})

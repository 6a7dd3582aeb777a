package biloba_fixture_test

import (
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/chromedp/cdproto/accessibility"
	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/dom"
	"github.com/chromedp/chromedp"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

// exposure is what assistive technology is told of an element: nothing, if it is hidden or generic.
type exposure struct{ Role, Name string }

type exposedElement struct {
	ID, HTML     string
	ours, chrome exposure
}

// explainedDifferences holds, by data-differs, each element of the fixture on which Biloba departs from Chrome.
var explainedDifferences = map[string]struct {
	ours exposure
	why  string
}{
	"table-row": {exposure{"row", "Fruit Cost"},
		"ARIA names a row from its content. Chrome saves itself that work outside grids."},
	"upper-case": {exposure{"button", "Shout"},
		"Chrome applies text-transform. Biloba keeps the text as written, so that restyling breaks no spec."},
	"hidden-option": {exposure{},
		"Chrome lists a hidden option of a closed select, although its picker never offers it."},
	"table-body": {exposure{"rowgroup", ""},
		"HTML-AAM makes every tbody a rowgroup. Chrome prunes one that has no id or ARIA attribute."},
}

// ariaRoleFor translates a role of Chrome's tree. Its capitalised roles are its own inventions.
func ariaRoleFor(role string) string {
	switch role {
	case "image":
		return "img"
	case "SvgRoot":
		return "graphics-document"
	case "MathMLMath":
		return "math"
	case "DisclosureTriangle":
		return "button"
	case "Date", "DateTime", "InputTime":
		return "textbox"
	case "generic", "none":
		return ""
	}
	if role != strings.ToLower(role) {
		return ""
	}
	return role
}

// exposedElements gives Biloba's view and Chrome's of every element in the body, shadow roots included.
func exposedElements() []exposedElement {
	GinkgoHelper()
	var seen []struct {
		ID, HTML, Role, Name string
		Hidden               bool
	}
	b.Run(`{
		const within = (root) => [...root.querySelectorAll("*")].flatMap((e) => [e, ...(e.shadowRoot ? within(e.shadowRoot) : [])]);
		const all = within(document.body);
		const seen = all.map((e) => ({ id: e.dataset.differs, html: e.outerHTML, ..._biloba.accessibility(e) }));
		all.forEach((e, i) => e.setAttribute("data-index", i));
		seen
	}`, &seen)
	elements := make([]exposedElement, len(seen))
	for i, e := range seen {
		elements[i] = exposedElement{ID: e.ID, HTML: e.HTML}
		if !e.Hidden {
			elements[i].ours = exposure{e.Role, e.Name}
		}
	}

	depth, pierce := int64(-1), true
	document, err := chromedp.Call(b.Context, dom.GetDocument, dom.GetDocumentParams{Depth: &depth, Pierce: &pierce})
	Expect(err).NotTo(HaveOccurred())
	byNode := map[cdp.BackendNodeID]*exposedElement{}
	for nodes := []*cdp.Node{document.Root}; len(nodes) > 0; nodes = slices.Concat(nodes[1:], nodes[0].Children, nodes[0].ShadowRoots) {
		if at := slices.Index(nodes[0].Attributes, "data-index"); at >= 0 {
			index, err := strconv.Atoi(nodes[0].Attributes[at+1])
			Expect(err).NotTo(HaveOccurred())
			byNode[nodes[0].BackendNodeID] = &elements[index]
		}
	}
	Expect(byNode).To(HaveLen(len(elements)))

	tree, err := chromedp.Call(b.Context, accessibility.GetFullAXTree, accessibility.GetFullAXTreeParams{})
	Expect(err).NotTo(HaveOccurred())
	text := func(value *accessibility.Value) (text string) {
		if value != nil && len(value.Value) > 0 {
			Expect(json.Unmarshal(value.Value, &text)).To(Succeed())
		}
		return strings.Join(strings.Fields(text), " ")
	}
	for _, node := range tree.Nodes {
		if element := byNode[node.BackendDOMNodeID]; element != nil && !node.Ignored {
			element.chrome = exposure{ariaRoleFor(text(node.Role)), text(node.Name)}
		}
	}
	return elements
}

var _ = Describe("Roles and accessible names", func() {
	It("agree with Chrome's accessibility tree, but for the explained differences", func() {
		b.Navigate(fixture("accessibility.html"))
		compared, roles := map[string]bool{}, map[string]bool{}
		var explained, unexplained []string
		for _, e := range exposedElements() {
			if e.ours == (exposure{}) && e.chrome == (exposure{}) {
				continue // Wrappers and hidden elements would only flatter the count.
			}
			compared[fmt.Sprint(e.HTML, e.chrome)], roles[e.chrome.Role] = true, true
			if e.ours == e.chrome {
				continue
			}
			if known, ok := explainedDifferences[e.ID]; ok && known.ours == e.ours {
				explained = append(explained, e.ID)
				GinkgoWriter.Printf("%s is %q, and %q in Chrome: %s\n", e.ID, e.ours, e.chrome, known.why)
			} else {
				unexplained = append(unexplained, fmt.Sprintf("%.150q is %q, but %q in Chrome", e.HTML, e.ours, e.chrome))
			}
		}
		GinkgoWriter.Printf("%d distinct elements, %d roles, %d differences\n", len(compared), len(roles), len(explained)+len(unexplained))
		if len(unexplained) > 0 {
			Fail("Unexplained differences:\n" + strings.Join(unexplained, "\n"))
		}
		for id := range explainedDifferences {
			Expect(explained).To(ContainElement(id), "the explanation of %s is stale", id)
		}
		Expect(len(compared)).To(BeNumerically(">=", 300))
		Expect(len(roles)).To(BeNumerically(">=", 70))
		Expect(float64(len(explained)) / float64(len(compared))).To(BeNumerically("<=", 0.01))
	})

	DescribeTable("are withheld, as by Chrome, from what lies behind a modal dialog", func(html, script string) {
		visit(`<button>Behind</button>` + html)
		b.Run(script)
		var buttons []string
		for _, e := range exposedElements() {
			Expect(e.ours).To(Equal(e.chrome), e.HTML)
			if e.ours.Role == "button" {
				buttons = append(buttons, e.ours.Name)
			}
		}
		Expect(buttons).To(Equal([]string{"Front"}))
	},
		Entry("in an inert part of the page", `<div inert><dialog id=d><button>Front</button></dialog></div>`, `d.showModal()`),
		Entry("above a later one", `<dialog id=d><button>Front</button></dialog><dialog id=e><button>Under</button></dialog>`,
			`e.showModal(); d.showModal(); document.activeElement.blur()`),
		Entry("in a shadow root", `<div id=host><template shadowrootmode=open><dialog><slot></slot></dialog></template><button>Front</button></div>`,
			`host.shadowRoot.firstChild.showModal(); document.activeElement.blur()`),
	)

	It("follow the page as it changes", func() {
		visit(`<label id=label for=a>Town</label><input id=a><input id=c>`)
		const names = `[a, c].map((e) => _biloba.accessibility(e).name)`
		Expect(names).To(b.EvaluateTo([]string{"Town", ""}))
		b.Run(`label.htmlFor = "c"`)
		Expect(names).To(b.EvaluateTo([]string{"", "Town"}))
	})
})

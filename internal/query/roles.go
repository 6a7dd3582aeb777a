package query

import (
	"slices"
	"strings"
)

// ariaRoles are the roles that an element can have, apart from the doc- and graphics- roles.
var ariaRoles = strings.Fields(`alert alertdialog application article banner blockquote button caption cell checkbox code
	columnheader combobox comment complementary contentinfo definition deletion dialog document emphasis feed figure form grid
	gridcell group heading img insertion link list listbox listitem log main mark marquee math menu menubar menuitem
	menuitemcheckbox menuitemradio meter navigation note option paragraph progressbar radio radiogroup region row rowgroup
	rowheader scrollbar search searchbox sectionfooter sectionheader separator slider spinbutton status strong subscript
	suggestion superscript switch tab table tablist tabpanel term textbox time timer toolbar tooltip tree treegrid treeitem`)

// Role gives the page's name for an ARIA role, and reports whether it can be searched for.
func Role(role string) (name string, known bool) {
	name = strings.ToLower(strings.TrimSpace(role))
	if name == "image" {
		name = "img"
	}
	return name, slices.Contains(ariaRoles, name) || strings.HasPrefix(name, "doc-") || strings.HasPrefix(name, "graphics-")
}

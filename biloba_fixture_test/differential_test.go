package biloba_fixture_test

import (
	"fmt"
	"math/rand/v2"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

// oracleParts are what generated pages are made of. Each has one element to act on, whose id is %[1]s.
var oracleParts = []string{
	`<button id=%[1]s>Press</button>`,
	`<button id=%[1]s><b>Bold</b></button>`,
	`<span id=%[1]s><button>Wrapped</button></span>`,
	`<span id=%[1]s>` + shadowButton + `Hosted</span>`,
	`<input id=%[1]s type=checkbox>`,
	`<input id=%[1]s value="some words">`,
	`<span id=%[1]s tabindex=0>focusing</span>`,
	`<span id=%[1]s>simple</span>`,
	`<label id=%[1]s style=user-select:none>Label <input type=checkbox></label>`,
	`<span id=%[1]s contenteditable>edit these</span>`,
	`<details><summary id=%[1]s style=list-style:none>More</summary></details>`,
	`<select multiple size=2><option id=%[1]s>first<option>second</select>`,
	`<button id=%[1]s popovertarget=%[1]s-menu>Menu</button><span id=%[1]s-menu popover style="inset:auto 0 0 auto">menu</span>`,
}

// oracleHandlers are what a generated page may do about a press.
var oracleHandlers = []string{
	``, ``, ``,
	`onpointerdown="event.preventDefault()"`,
	`onmousedown="event.preventDefault()"`,
	`onclick="event.preventDefault()"`,
	`onpointerdown="this.setPointerCapture(event.pointerId)"`,
	`onmouseup="queueMicrotask(() => note('rendered'))"`,
}

// generatedCase makes a page and gestures on it from a seed.
func generatedCase(seed uint64) (html string, gestures []string) {
	random := rand.New(rand.NewPCG(seed, 0))
	pick := func(from ...string) string { return from[random.IntN(len(from))] }
	const parts = 5
	var editable [parts]bool
	for i := range parts {
		part := pick(oracleParts...)
		editable[i] = strings.Contains(part, "value=") || strings.Contains(part, "contenteditable")
		html += fmt.Sprintf(`<div id=row%d %s>%s</div>`, i, pick(oracleHandlers...), fmt.Sprintf(part, fmt.Sprint("e", i)))
	}
	for len(gestures) < 8 {
		action, i, modifier := pick("Click", "Click", "DblClick", "RightClick", "MiddleClick", "Hover"), random.IntN(parts), pick("", "", "alt", "ctrl", "meta", "shift")
		// On Linux the middle button pastes, and Shift leaves a selection that straddles the field's edge.
		if !editable[i] || (action != "MiddleClick" && modifier != "shift") {
			gestures = append(gestures, fmt.Sprintf("%s #e%d %s %s", action, i, modifier, pick("", "", "6,6", "11,9")))
		}
	}
	return html, gestures
}

var _ = Describe("The default track gives the events and the state that trusted input does", func() {
	pairs := 0
	for _, page := range oraclePages {
		gestures := strings.Split(page.gestures, "; ")
		pairs += len(gestures)
		It("on "+page.name, func() { expectSameOnBothTracks(page.html, gestures) })
	}
	It("in at least 200 pairs of page and gesture", func() { Expect(pairs).To(BeNumerically(">=", 200)) })

	for seed := range uint64(12) {
		It(fmt.Sprint("on the page generated from seed ", seed), func() { expectSameOnBothTracks(generatedCase(seed)) })
	}
})

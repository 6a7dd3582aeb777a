package biloba_fixture_test

import (
	"os"
	"path/filepath"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

const (
	ambiguous = `(?i)strict|several|more than one|\d+ (elements|matches)`
	covered   = `(?i)cover`
)

// onBothTracks declares the same specs twice: for the default, synthetic input and for the trusted input of
// Realistic. The specs call track on a tab to get the view that uses that kind of input.
func onBothTracks(text string, specs func(track func(*biloba.Biloba) *biloba.Biloba, trusted bool)) bool {
	Describe(text+" on the default track", func() { specs(func(view *biloba.Biloba) *biloba.Biloba { return view }, false) })
	return Describe(text+" on the realistic track", func() { specs((*biloba.Biloba).Realistic, true) })
}

// expectIDs checks the ids of everything that a selector matches in the root tab, in order.
func expectIDs(selector any, ids ...string) {
	GinkgoHelper()
	found := []string{}
	for _, id := range b.GetPropertyForEach(selector, "id") {
		found = append(found, id.(string))
	}
	Expect(found).To(Equal(append([]string{}, ids...)), "matches of %v", selector)
}

// inputEvent is what fixtures/recorder.js keeps of an event.
type inputEvent struct {
	Type, Target, Key, Code, Held, PointerType string
	Button, Buttons, Detail                    int
	X, Y, DeltaX, DeltaY                       float64
	Trusted                                    bool
}

const recorder = `<script src="/recorder.js"></script>`

// takeEvents returns the events of these types that a page with the recorder script has seen, and clears its log.
func takeEvents(view *biloba.Biloba, types ...string) (events []inputEvent) {
	GinkgoHelper()
	view.Run(view.JSFunc("takeEvents").Invoke(types), &events)
	GinkgoWriter.Printf("Recorded: %+v\n", events) // If the spec fails, its output then has the details of each event.
	return events
}

// takeEventNames is takeEvents with each event as "type target".
func takeEventNames(view *biloba.Biloba, types ...string) (names []string) {
	GinkgoHelper()
	for _, event := range takeEvents(view, types...) {
		names = append(names, event.Type+" "+event.Target)
	}
	return names
}

// tempFile writes a file that lasts until the spec ends, and returns its path.
func tempFile(name, content string) string {
	GinkgoHelper()
	path := filepath.Join(GinkgoT().TempDir(), name)
	Expect(os.WriteFile(path, []byte(content), 0o600)).To(Succeed())
	return path
}

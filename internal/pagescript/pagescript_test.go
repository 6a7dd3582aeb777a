package pagescript_test

import (
	"io/fs"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/onsi/biloba/internal/pagescript"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

func TestPagescript(t *testing.T) {
	RegisterFailHandler(Fail)
	RunSpecs(t, "Page scripts")
}

var _ = Describe("The page scripts", func() {
	It("names each whole script biloba.js, for stack traces", func() {
		Expect([]string{
			pagescript.Core(), pagescript.Clock("useClock({})"), pagescript.Identity("useLanguage()"), pagescript.Standalone(pagescript.Watch(), "{}"),
		}).To(HaveEach(HaveSuffix("\n//# sourceURL=biloba.js")))
	})

	It("gives a command to _biloba.run as a string", func() {
		Expect(pagescript.Standalone("module", `{"op":"watch"}`)).To(ContainSubstring(`_biloba.load(module);_biloba.run("{\"op\":\"watch\"}")`))
	})

	DescribeTable("has an on-demand operation in its module and not in the core", func(module, operation string) {
		assignment := `reads\.\s*` + operation + `=`
		Expect(module).To(And(HavePrefix("coreExports=>"), MatchRegexp(assignment)))
		Expect(pagescript.Core()).NotTo(MatchRegexp(assignment))
	},
		Entry("Outline", pagescript.Outline(), "outline"),
		Entry("Diagnose", pagescript.Diagnose(), "diagnose"),
		Entry("Inspect", pagescript.Inspect(), "boxPair"),
		Entry("Each", pagescript.Each(), "each"),
		Entry("Visual", pagescript.Visual(), "shot"),
		Entry("Snapshot", pagescript.Snapshot(), "snapshot"),
		Entry("Watch", pagescript.Watch(), "watch"),
		Entry("Shake", pagescript.Shake(), "shakeTimers"),
		Entry("Offline", pagescript.Offline(), "holdOnline"),
		Entry("Paste", pagescript.Paste(), "offerPaste"),
		Entry("Upload", pagescript.Upload(), "planUpload"),
		Entry("Gestures", pagescript.Gestures(), "placeOfText"),
	)

	// Modules add to the same two tables, so a second operation of one name would silently replace
	// the first, and one in a module that nothing imports would be missing.
	It("defines each operation once, in a module that is bundled", func() {
		definition := regexp.MustCompile(`(?m)^(?:reads|actions)\.\w+ (?:\?\?)?=`)
		bundled := strings.Join(strings.Fields(pagescript.Core()+pagescript.Outline()+pagescript.Diagnose()+pagescript.Inspect()+pagescript.Each()+pagescript.Visual()+
			pagescript.Snapshot()+pagescript.Watch()+pagescript.Shake()+pagescript.Offline()+pagescript.Paste()+pagescript.Upload()+pagescript.Gestures()+pagescript.Databases()+pagescript.Locate()+pagescript.Picker()), "")
		sources := os.DirFS("../../js")
		files, err := fs.Glob(sources, "*/*.js")
		Expect(err).NotTo(HaveOccurred())
		definedIn := map[string]string{}
		for _, file := range files {
			source, err := fs.ReadFile(sources, file)
			Expect(err).NotTo(HaveOccurred())
			for _, match := range definition.FindAllString(string(source), -1) {
				operation, assignment, _ := strings.Cut(match, " ")
				Expect(definedIn[operation]).To(BeEmpty(), "js/%s defines %s again", file, operation)
				Expect(strings.Contains(bundled, operation+assignment)).To(BeTrue(), "%s of js/%s is in no bundle: import the file in js/biloba.js, and run go generate", operation, file)
				definedIn[operation] = file
			}
		}
		Expect(definedIn).To(HaveKey("actions.click"))
	})
})

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

func TestBundler(t *testing.T) {
	RegisterFailHandler(Fail)
	RunSpecs(t, "Bundler")
}

var _ = Describe("The bundler", func() {
	var root string
	small := sources{start: "start.js", core: "entry.js", onDemand: []string{"extra.js"}, standalone: []string{"alone.js"}, viewer: "viewer.js"}

	write := func(name, content string) {
		GinkgoHelper()
		Expect(os.WriteFile(filepath.Join(root, name), []byte(content), 0o644)).To(Succeed())
	}
	read := func(name string) string {
		GinkgoHelper()
		content, err := os.ReadFile(filepath.Join(root, name))
		Expect(err).NotTo(HaveOccurred())
		return string(content)
	}
	// evaluate bundles the project, and has Node run the core, load the on-demand module and print an expression.
	evaluate := func(expression string) string {
		GinkgoHelper()
		Expect(run(root, small, false)).To(Succeed())
		node := exec.Command("node", "-")
		node.Stdin = strings.NewReader(read(pageOutput+"/core.js") + ";load(" + read(pageOutput+"/extra.js") + ");console.log(String(" + expression + "))")
		printed, err := node.CombinedOutput()
		Expect(err).NotTo(HaveOccurred(), "%s", printed)
		return strings.TrimSpace(string(printed))
	}

	BeforeEach(func() {
		root = GinkgoT().TempDir()
		write("start.js", `export function start(define) { define(); }`)
		write("entry.js", `import { coreExports } from "biloba:core-exports";
			import { increment } from "./counter.js";
			globalThis.load = (module) => module(coreExports());
			globalThis.increment = increment;`)
		write("counter.js", "export let count = 0;\nexport function increment() { count++; }\n")
		write("extra.js", `import { count } from "./counter.js"; globalThis.readCount = () => count;`)
		write("alone.js", `export function answer() { return 42; }`)
		write("viewer.js", `document.title = "viewer";`)
	})

	It("keeps a line of code or of a string that looks like part of a comment", func() {
		write("counter.js", "export let count = 6\n  * 7;\nexport function increment() { return `a\n* b\n// c`; }\n")
		Expect(evaluate("readCount() + JSON.stringify(increment())")).To(Equal(`42"a\n* b\n// c"`))
	})

	It("lets an on-demand module see the present value of a let in the core", func() {
		Expect(evaluate("[readCount(), (increment(), readCount())]")).To(Equal("0,1"))
	})

	It("does not take a let for a constant because of a comment or a string", func() {
		write("counter.js", "/*\nexport const count = 0;\n*/\nexport const text = `\nexport const count = 0;`;\nexport let count = 0;\nexport function increment() { count++; }\n")
		Expect(evaluate("(increment(), readCount())")).To(Equal("1"))
	})

	It("shares the core's one instance, however the import is spelled", func() {
		write("extra.js", `import { increment } from "./counter"; import { count } from "./x/../counter.js";
			increment(); globalThis.readCount = () => count;`)
		Expect(evaluate("(increment(), readCount())")).To(Equal("2"))
	})

	It("loads an on-demand module after the page has broken the built-ins", func() {
		Expect(run(root, small, false)).To(Succeed())
		reload := "(() => { const real = Object; Object = null; load(" + read(pageOutput+"/extra.js") + "); Object = real; return readCount(); })()"
		Expect(evaluate(reload)).To(Equal("0"))
	})

	It("runs nothing of the core until start calls it", func() {
		write("start.js", `export function start(define) { globalThis.load = () => {}; globalThis.define = define; }`)
		Expect(evaluate("[typeof increment, (define(), typeof increment)]")).To(Equal("undefined,function"))
	})

	It("keeps the names of functions", func() {
		write("counter.js", `export let count; function stackHere() { return new Error().stack; } export function increment() { return stackHere(); }`)
		Expect(evaluate("increment()")).To(ContainSubstring("at stackHere "))
	})

	It("makes a standalone script an expression that gives its exports", func() {
		Expect(run(root, small, false)).To(Succeed())
		Expect(evaluate(read(pageOutput+"/alone.js") + ".answer()")).To(Equal("42"))
	})

	DescribeTable("refuses", func(file, content, message string) {
		write(file, content)
		Expect(run(root, small, false)).To(MatchError(ContainSubstring(message)))
	},
		Entry("an assignment to a let of the core", "extra.js", `import { count } from "./counter.js"; count = 1;`, `Cannot assign to import "count"`),
		Entry("a name that the core does not export", "extra.js", `import { total } from "./counter.js"; total();`, `No matching export in "counter.js"`),
		Entry("a default export that is shared", "counter.js", `export let count; export function increment() {} export default 1;`, "counter.js has a default export"),
		Entry("a standalone script that imports the core", "alone.js", `export { count } from "./counter.js";`, "alone.js must work without the core, but imports counter.js"),
	)

	Describe("with -check", func() {
		BeforeEach(func() { Expect(run(root, small, false)).To(Succeed()) })

		It("names a bundle whose source has changed, and leaves it as it is", func() {
			before := read(viewerOutput + "/viewer.js")
			write("viewer.js", `document.title = "changed";`)
			Expect(run(root, small, true)).To(MatchError(ContainSubstring(":\n  " + viewerOutput + "/viewer.js\nRun `go generate ./...`")))
			Expect(read(viewerOutput + "/viewer.js")).To(Equal(before))
		})

		It("names a missing bundle and one without a source, both of which generating mends", func() {
			Expect(os.Rename(filepath.Join(root, pageOutput, "extra.js"), filepath.Join(root, pageOutput, "old.js"))).To(Succeed())
			Expect(run(root, small, true)).To(MatchError(And(ContainSubstring("/extra.js"), ContainSubstring("/old.js"))))
			Expect(run(root, small, false)).To(Succeed())
			Expect(run(root, small, true)).To(Succeed())
		})

		It("accepts a checkout with CRLF line ends", func() {
			write("counter.js", "export let count = `a\nb`;\nexport function increment() {}\n")
			Expect(run(root, small, false)).To(Succeed())
			for _, name := range []string{"counter.js", "entry.js", pageOutput + "/core.js"} {
				write(name, strings.ReplaceAll(read(name), "\n", "\r\n"))
			}
			Expect(run(root, small, true)).To(Succeed())
		})
	})
})

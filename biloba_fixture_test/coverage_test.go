package biloba_fixture_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba/internal/coverage"
)

// In these sources a comment such as //=2 gives the count of its line. A line with none must not be listed.
const (
	coveredShop = `// Größen: 🛒🛒🛒🛒🛒🛒🛒🛒🛒🛒🛒🛒

const label = "🛒🛒🛒🛒🛒🛒🛒🛒🛒🛒🛒🛒🛒🛒🛒🛒 // é", slash = /[/*]'/; //=1
/* function hidden() {
   } */
function price(n) { //=3
  if (n > 100) { //=3
    return 0; //=0
  } else { //=3
    n++; //=3
  }
  return n; //=3
}
function never() { //=0
  return 1; //=0
}
for (const n of [1, 2, 3]) { //=1
  price(n); //=3
}
var done = false; //=1
(async () => { //=1
  await new Promise((go) => addEventListener("click", go)); //=1
  function late() { //=0
    return 2; //=0
  }
  done = !!late; //=1
})();
`
	coveredPage = `<!doctype html><meta charset="utf-8"><title>é🛒</title>
<button onclick="void 0">Buy</button>
<script src="shop.js"></script>
<script>
  if (!window.price) { //=1
    alert("no"); //=0
  }
</script>
<script type="module">
  document.title = "Shop"; //=1
</script>
`
	coveredCart = `// Größen 🛒
import { twice } from "lib";

export function total(prices) { //=2
  const log = ["🛒🛒🛒🛒🛒🛒🛒🛒"]; //=2
  for (const price of prices) { //=2
    log.push(twice(price)); //=3
  }
  if (log.length > 9) { //=2
    throw new Error("too many"); //=0
  }
  return log; //=2
}

export function refund() { //=0
  console.log("refund"); //=0
}

window.shop = [total([1, 2]), total([3]), refund]; //=1
`
)

// probeScript defines a function with a branch that is always taken. It is long enough for Chrome to cache its code.
func probeScript(name string, calls int) string {
	return fmt.Sprintf("function %s(early) { //=%d\n  if (early) { //=%[2]d\n    return 1; //=%[2]d\n  }\n  return 2; //=0\n}\n// %s\n", name, calls, strings.Repeat("x", 3000))
}

func markedCounts(source string) coverage.Lines {
	lines := coverage.Lines{}
	for i, line := range strings.Split(source, "\n") {
		if mark := regexp.MustCompile(`//=(\d+)`).FindStringSubmatch(line); mark != nil {
			lines[i+1], _ = strconv.ParseInt(mark[1], 10, 64)
		}
	}
	return lines
}

var _ = Describe("BILOBA_COVERAGE", func() {
	var app string
	var want coverage.Profile
	write := func(name, content string) {
		GinkgoHelper()
		Expect(os.MkdirAll(filepath.Dir(filepath.Join(app, name)), 0o755)).To(Succeed())
		Expect(os.WriteFile(filepath.Join(app, name), []byte(content), 0o644)).To(Succeed())
	}
	known := func(name, content string) {
		GinkgoHelper()
		write(name, content)
		want[filepath.Join(app, name)] = markedCounts(content)
	}
	run := func(suite childSuite) *childRun {
		GinkgoHelper()
		suite.Package, suite.Env = "covered", append(suite.Env, "APP="+app, "BILOBA_COVERAGE=out")
		return suite.run(0)
	}
	expectCounts := func() {
		GinkgoHelper()
		data, err := os.ReadFile(filepath.Join(app, "out", "lcov.info"))
		Expect(err).NotTo(HaveOccurred())
		got, err := coverage.ParseLCOV(data)
		Expect(err).NotTo(HaveOccurred())
		delete(got, filepath.Join(app, "load.html"))
		Expect(string(got.LCOV())).To(Equal(string(want.LCOV())), "the file has:\n%s", data)
	}
	BeforeEach(func() {
		var err error
		app, err = filepath.EvalSymlinks(GinkgoT().TempDir())
		Expect(err).NotTo(HaveOccurred())
		want = coverage.Profile{}
		write("go.mod", "module app\n")
		write("load.html", `<meta charset="utf-8"><link rel="icon" href="data:,"><body><script>
			for (const name of location.search.slice(1).split(",")) if (name) document.write("<script src=" + name + ".js><\/script>")</script>`)
	})

	It("counts the lines of plain, inline and bundled scripts, and loses only those with a bad map", func() {
		known("shop.js", strings.ReplaceAll(coveredShop, "\n", "\r\n"))
		known("shop.html", strings.ReplaceAll(coveredPage, "\n", "\r\n"))
		write("node_modules/lib/index.js", "export function twice(n) {\n  return 2 * n;\n}\n")
		write("node_modules/lib/lib.js", "window.lib = 1;\n")
		esbuild, err := filepath.Abs(filepath.Join(nodeModules, ".bin", "esbuild"))
		Expect(err).NotTo(HaveOccurred())
		if _, err := os.Stat(esbuild); err != nil {
			skipOutsideCI("esbuild is not installed: run npm ci")
		}
		for name, flags := range map[string][]string{"min": {"--minify", "--sourcemap"}, "full": {"--sourcemap=inline"}} {
			known("src/"+name+"/cart.js", strings.ReplaceAll(coveredCart, "\n", "\r\n"))
			cmd := exec.Command(esbuild, append(flags, "src/"+name+"/cart.js", "--bundle", "--charset=utf8", "--outfile=dist/"+name+".js")...)
			cmd.Dir, cmd.Stderr = app, GinkgoWriter
			Expect(cmd.Run()).To(Succeed())
		}
		Expect(os.Rename(filepath.Join(app, "dist/min.js"), filepath.Join(app, "dist/min.txt"))).To(Succeed())
		Expect(os.Symlink("min.txt", filepath.Join(app, "dist/min.js"))).To(Succeed()) // So that the map can come only from the route.

		write("header.js", "void 0;")
		write("maps/header.map", `{"version":3,"sources":["webpack://app/./gone/away.ts"],"sourcesContent":["\nrun(); //=1"],"mappings":"AACA"}`)
		want[filepath.Join(app, "out/biloba-sources/gone/away.ts")] = coverage.Lines{2: 1}
		known("a.ts", "a(); //=1\n")
		known("b.ts", "if (no) //=1\n  b(); //=0\n")
		write("index.js", "void 0;if(!window)\nvoid 1;\n//# sourceMappingURL=index.map")
		write("index.map", `{"version":3,"sections":[{"offset":{"line":0,"column":0},"map":{"version":3,"sources":["a.ts"],"mappings":"AAAA"}},
			{"offset":{"line":0,"column":7},"map":{"version":3,"sources":["b.ts"],"mappings":"AAAA;AACE"}}]}`)
		for _, name := range []string{"broken", "huge", "missing"} {
			write(name+".js", "void 0;\n//# sourceMappingURL="+name+".map")
		}
		write("broken.map", `{"version":3,"sources":[],"mappings":"AAAA"}`)
		write("huge.map", "")
		Expect(os.Truncate(filepath.Join(app, "huge.map"), 65<<20)).To(Succeed())

		output := run(childSuite{Labels: "scripts"}).output()
		expectCounts()
		Expect(output).To(And(
			ContainSubstring("broken.js is left out because of its source map: its mappings refer to a source"),
			ContainSubstring("huge.js is left out because of its source map: it is larger than 64 MiB"),
			ContainSubstring("missing.js is left out because of its source map: the server answered /missing.map with status 404")))
		Expect(os.ReadFile(filepath.Join(app, "out/biloba-warnings.txt"))).To(MatchRegexp(`^broken.js .*\nhuge.js .*\nmissing.js .*\n$`))

		if _, err := exec.LookPath("genhtml"); err != nil {
			skipOutsideCI("lcov is not installed")
		}
		page, err := exec.Command("genhtml", filepath.Join(app, "out/lcov.info"), "-o", GinkgoT().TempDir()).CombinedOutput()
		Expect(err).NotTo(HaveOccurred(), "%s", page)
		covered, total := 1, 1 // load.html
		for _, lines := range want {
			covered, total = covered+lines.Covered(), total+len(lines)
		}
		Expect(string(page)).To(ContainSubstring("(%d of %d lines)", covered, total))
	})

	It("sums parallel processes, navigations, frames, popups and workers", func() {
		write("button.html", `<button onclick="document.title += '+'">Allow</button>`)
		known("moves.js", probeScript("moves", 5))
		known("frames.js", probeScript("frames", 2))
		known("popups.js", probeScript("popups", 6))
		known("cached.js", probeScript("cached", 8))
		known("worker.js", "onmessage = ({ data }) => { //=3\n  if (!data) { //=3\n    throw data; //=0\n  }\n"+
			"  if (data == 'close') { //=3\n    close(); //=1\n    postMessage(1); //=1\n  } else { //=2\n    postMessage(1); //=2\n  }\n}\n")
		Expect(run(childSuite{Labels: "targets || cache", Procs: 2}).output()).NotTo(ContainSubstring("Coverage:"))
		expectCounts()
	})

	It("counts with the cache kept, and afresh in the next run, which has Open tests", func() {
		known("cached.js", probeScript("cached", 8))
		run(childSuite{Labels: "cache", Env: []string{"KEEP=true"}})
		expectCounts()
		known("cached.js", probeScript("cached", 2))
		run(childSuite{Env: []string{"PLAIN=true"}})
		expectCounts()
	})
})

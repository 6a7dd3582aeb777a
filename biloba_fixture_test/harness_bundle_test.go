package biloba_fixture_test

import (
	"os"
	"os/exec"
	"path/filepath"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

var bundles = map[string]string{}

// bundle compiles an entry in fixtures/ together with its npm imports, and returns the tag that loads it.
func bundle(entry string) string {
	GinkgoHelper()
	if bundles[entry] == "" {
		if _, err := exec.LookPath("node"); err != nil {
			skipOutsideCI("Node is not installed")
		}
		esbuild := filepath.Join(nodeModules, ".bin", "esbuild")
		if _, err := os.Stat(esbuild); err != nil {
			skipOutsideCI("esbuild is not installed: run npm ci")
		}
		cmd := exec.Command(esbuild, filepath.Join("fixtures", entry), "--bundle", "--minify", "--jsx=automatic",
			`--define:process.env.NODE_ENV="production"`, "--log-level=error")
		cmd.Stderr = GinkgoWriter
		source, err := cmd.Output()
		Expect(err).NotTo(HaveOccurred(), "bundling %s", entry)
		bundles[entry] = string(source)
	}
	return serveScript(bundles[entry])
}

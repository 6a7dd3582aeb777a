package biloba_fixture_test

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"time"

	. "github.com/onsi/ginkgo/v2"
	"github.com/onsi/ginkgo/v2/types"
	. "github.com/onsi/gomega"
	"github.com/onsi/gomega/gexec"
)

const childTimeout = 2 * time.Minute

// buildDir is shared by all processes of this run.
var buildDir string

// buildOnce runs "go <args> -o <file> <pkg>" in whichever parallel process asks first, and returns the
// file. The other processes wait for the result file, which is empty or holds the build's errors.
func buildOnce(name, pkg string, args ...string) string {
	GinkgoHelper()
	dir := filepath.Join(buildDir, name+".build")
	binary, resultFile := filepath.Join(dir, name), filepath.Join(dir, "verdict")
	if os.Mkdir(dir, 0o700) == nil {
		var problem []byte
		if out, err := exec.Command("go", append(args, "-o", binary, pkg)...).CombinedOutput(); err != nil {
			problem = fmt.Appendf(out, "\n%v", err)
		}
		Expect(os.WriteFile(resultFile+".tmp", problem, 0o600)).To(Succeed())
		Expect(os.Rename(resultFile+".tmp", resultFile)).To(Succeed())
	}
	Eventually(resultFile).WithTimeout(5 * childTimeout).Should(BeAnExistingFile())
	problem, err := os.ReadFile(resultFile)
	Expect(err).NotTo(HaveOccurred())
	Expect(string(problem)).To(BeEmpty(), "building %s", pkg)
	return binary
}

// childSuite describes a run of a real suite in testdata/, in its own process and with its own Chrome.
type childSuite struct {
	Package string   // a directory of testdata/; "child" by default
	Labels  string   // a Ginkgo label filter that picks its specs
	Env     []string // NAME=value
	Flags   []string // Ginkgo flags without their prefix, such as "fail-fast"
	Args    []string // flags of the test binary itself, for a serial run
	Procs   int      // more than 1 runs it in parallel under the ginkgo command
	Dir     string   // the working directory of a serial run; a new one by default
}

type childRun struct {
	*gexec.Session
	Dir        string
	reportPath string
}

// A child suite inherits the variables that find Chrome, but not those that change what it prints or writes.
var (
	notInherited = regexp.MustCompile(`^(BILOBA_|GINKGO_|KITTY_|ITERM_|TERM|LC_TERMINAL)`)
	inherited    = regexp.MustCompile(`^BILOBA_(CHROME|CHROME_MIRROR|NO_DOWNLOAD|NO_SANDBOX)=`)
)

// start launches the suite. It is stopped when the spec ends.
func (c childSuite) start() *childRun {
	GinkgoHelper()
	if c.Package == "" {
		c.Package = "child"
	}
	if c.Dir == "" {
		c.Dir = GinkgoT().TempDir()
	}
	run := &childRun{Dir: c.Dir, reportPath: filepath.Join(GinkgoT().TempDir(), "report.json")}
	binary := buildOnce(c.Package+".test", "./testdata/"+c.Package, "test", "-c", "-vet=off", "-ldflags=-w", "-tags=childsuite")
	flags := append([]string{"no-color", "label-filter=" + c.Labels}, c.Flags...)

	cmd := exec.Command(binary, prefixed("-ginkgo.", append(flags, "json-report="+run.reportPath))...)
	cmd.Args = append(cmd.Args, c.Args...)
	if c.Procs > 1 {
		flags = append(flags, fmt.Sprint("procs=", c.Procs), "json-report=report.json", "output-dir="+filepath.Dir(run.reportPath))
		ginkgo := buildOnce("ginkgo", "github.com/onsi/ginkgo/v2/ginkgo", "build", "-ldflags=-w")
		cmd = exec.Command(ginkgo, append(prefixed("--", flags), binary)...)
	}
	cmd.Dir = c.Dir
	cmd.Env = append(slices.DeleteFunc(os.Environ(), func(v string) bool {
		return notInherited.MatchString(v) && !inherited.MatchString(v)
	}), c.Env...)

	var err error
	run.Session, err = gexec.Start(cmd, GinkgoWriter, GinkgoWriter)
	Expect(err).NotTo(HaveOccurred())
	DeferCleanup(func() {
		select {
		case <-run.Interrupt().Exited:
		case <-time.After(waitTimeout):
			run.Kill().Wait(waitTimeout)
		}
	})
	return run
}

// run starts the suite and waits for it to end with exitCode.
func (c childSuite) run(exitCode int) *childRun {
	GinkgoHelper()
	return c.start().finish(exitCode)
}

func (r *childRun) finish(exitCode int) *childRun {
	GinkgoHelper()
	Eventually(r.Session).WithTimeout(childTimeout).Should(gexec.Exit(exitCode))
	return r
}

func (r *childRun) output() string { return string(r.Out.Contents()) + string(r.Err.Contents()) }

// specs returns the reports of the Its that ran.
func (r *childRun) specs() types.SpecReports {
	GinkgoHelper()
	encoded, err := os.ReadFile(r.reportPath)
	Expect(err).NotTo(HaveOccurred())
	var reports []types.Report
	Expect(json.Unmarshal(encoded, &reports)).To(Succeed())
	Expect(reports).To(HaveLen(1))
	return reports[0].SpecReports.WithLeafNodeType(types.NodeTypeIt).WithState(types.SpecStatePassed | types.SpecStateFailureStates)
}

// spec returns the report of the It with this text.
func (r *childRun) spec(text string) types.SpecReport {
	GinkgoHelper()
	var found types.SpecReport
	Expect(r.specs()).To(ContainElement(HaveField("LeafNodeText", text), &found))
	return found
}

// entries returns the distinct values of the report entries with this name.
func (r *childRun) entries(name string) []string {
	GinkgoHelper()
	var values []string
	for _, spec := range r.specs() {
		for _, entry := range spec.ReportEntries {
			if entry.Name == name {
				values = append(values, entry.StringRepresentation())
			}
		}
	}
	slices.Sort(values)
	return slices.Compact(values)
}

func prefixed(prefix string, items []string) []string {
	out := make([]string, len(items))
	for i, item := range items {
		out[i] = prefix + item
	}
	return out
}

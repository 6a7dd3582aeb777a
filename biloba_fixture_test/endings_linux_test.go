package biloba_fixture_test

import (
	"fmt"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"time"

	. "github.com/onsi/ginkgo/v2"
	"github.com/onsi/ginkgo/v2/types"
	. "github.com/onsi/gomega"
	"github.com/onsi/gomega/gbytes"
	"github.com/onsi/gomega/gexec"
)

// living keeps the processes that are neither gone nor zombies.
func living(pids []string) (alive []string) {
	for _, pid := range pids {
		if stat, err := os.ReadFile("/proc/" + pid + "/stat"); err == nil && !strings.Contains(string(stat), ") Z ") {
			alive = append(alive, pid)
		}
	}
	return alive
}

func filesIn(dir string) (files []string) {
	_ = filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			files = append(files, path)
		}
		return nil
	})
	return files
}

// meeting answers the calls of a stage when there are two of them. Stages in solo are answered at once, and sent there.
func meeting(solo map[string]chan struct{}) string {
	var mu sync.Mutex
	stages := map[string]chan struct{}{}
	return serve(func(_ http.ResponseWriter, r *http.Request) {
		if reached := solo[r.URL.RawQuery]; reached != nil {
			close(reached)
			return
		}
		mu.Lock()
		stage, second := stages[r.URL.RawQuery]
		if second {
			close(stage)
		} else {
			stage = make(chan struct{})
			stages[r.URL.RawQuery] = stage
		}
		mu.Unlock()
		select {
		case <-stage:
		case <-r.Context().Done():
		}
	})
}

var _ = Describe("A suite's end", func() {
	DescribeTable("leaves no Chrome and no files", func(label string, end func(*gexec.Session) *gexec.Session, says string) {
		tmp := GinkgoT().TempDir()
		run := childSuite{Package: "endings", Labels: label, Env: []string{"TMPDIR=" + tmp}}.start()
		Eventually(run.Session, childTimeout).Should(gbytes.Say(`chrome is \[.*\]`))
		pids := strings.Fields(regexp.MustCompile(`chrome is \[(.*)\]`).FindStringSubmatch(run.output())[1])
		Expect(len(pids)).To(BeNumerically(">", 1))
		if end != nil {
			Expect(living(pids[:1])).To(HaveLen(1))
			Expect(filesIn(tmp)).To(ContainElement(ContainSubstring("downloads")))
			end(run.Session)
		}
		Eventually(run.Session).Should(gexec.Exit())
		Expect(run.output()).To(ContainSubstring(says))
		Eventually(living, 3*time.Second).WithArguments(pids).Should(BeEmpty())
		Eventually(filesIn).WithArguments(tmp).Should(BeEmpty())
	},
		Entry("when it passes", "passes", nil, "SUCCESS!"),
		Entry("when it panics", "panics", nil, "nobody recovers this"),
		Entry("when it is interrupted in a stuck click", "hangs", (*gexec.Session).Interrupt, "Interrupted by User"),
		Entry("when it gets SIGKILL", "hangs", (*gexec.Session).Kill, "chrome is"),
	)

	It("comes promptly after Ginkgo's timeouts", func() {
		run := childSuite{Package: "endings", Labels: "timeout"}.run(1)
		for _, name := range []string{"stops a click", "stops a poll", "stops a wait"} {
			spec := run.spec(name)
			Expect(spec.State).To(Equal(types.SpecStateTimedout))
			Expect(spec.Failure.AdditionalFailure.Failure.Message).To(ContainSubstring("stopped by Ginkgo: node timeout occurred"))
		}
		Expect(run.spec("leaves a working tab").State).To(Equal(types.SpecStatePassed))
	})

	It("is not brought on by Chrome's death", func() {
		run := childSuite{Package: "endings", Labels: "chrome-dies", Procs: 2, Env: []string{"CHILD_MEET=" + meeting(nil)}}.run(1)
		for i := range 2 {
			Expect(run.spec(fmt.Sprint("fails spec ", i)).Failure.Message).To(ContainSubstring("Chrome is gone"))
			Expect(run.spec(fmt.Sprint("is followed by spec ", i)).State).To(Equal(types.SpecStatePassed))
		}
		Expect(run.entries("chrome")).To(HaveLen(1), "both processes share the restarted Chrome")
	})

	It("is not held up by a frozen Chrome, which is removed", func() {
		frozen := childSuite{Package: "endings", Labels: "chrome-freezes"}.run(0).entries("frozen")
		Expect(frozen).To(HaveLen(1))
		Eventually(living).WithArguments(frozen).Should(BeEmpty())
	})

	DescribeTable("is reached by the other process when one is killed", func(victim string) {
		solo := map[string]chan struct{}{"survivor": make(chan struct{}), "done": make(chan struct{})}
		run := childSuite{Package: "endings", Labels: "process-dies", Procs: 2, Env: []string{"CHILD_MEET=" + meeting(solo), "CHILD_VICTIM=" + victim}}.start()
		Eventually(solo["done"], childTimeout).Should(BeClosed())
		Eventually(run.Session, childTimeout).Should(gexec.Exit())
	}, Entry("that owns Chrome", "1"), Entry("that does not", "2"))
})

package hunt_test

import (
	"os/exec"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba/internal/shake"
)

var _ = It("A hurried run ends only the poll that fails on a settled page", func(ctx SpecContext) {
	cmd := exec.CommandContext(ctx, "go", "test", "-count=1", "-vet=off", "-tags=childsuite", "./testdata/patient", "-ginkgo.no-color")
	cmd.Env = append(cmd.Environ(), shake.SeedVariable+"=", shake.HurryVariable+"=1",
		shake.TimelinesVariable+"="+GinkgoT().TempDir(), "BILOBA_ARTIFACTS_DIR="+GinkgoT().TempDir())
	output, _ := cmd.CombinedOutput()
	Expect(string(output)).To(And(ContainSubstring("the hunt ended this poll early"), ContainSubstring("[FAIL] [It] polls in vain"), ContainSubstring("1 Passed | 1 Failed")))
})

package main_test

import (
	"os"
	"path/filepath"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

var _ = DescribeTable("biloba record refuses, before it opens a window,", func(code int, message string, args ...string) {
	dir := GinkgoT().TempDir()
	const mine = "package app\nfunc TestMain() {}\n"
	Expect(os.WriteFile(filepath.Join(dir, "mine_test.go"), []byte(mine), 0o644)).To(Succeed())
	result := execute(dir, []string{"DISPLAY=:none", "BILOBA_CHROME=" + filepath.Join(dir, "no-chrome")}, binary, append([]string{"record"}, args...)...)
	Expect(result.Stderr).To(ContainSubstring(message))
	Expect(result.Code).To(Equal(code))
	Expect(os.ReadDir(dir)).To(HaveLen(1))
	Expect(os.ReadFile(filepath.Join(dir, "mine_test.go"))).To(BeEquivalentTo(mine))
},
	Entry("no URL", 2, "name one URL"),
	Entry("what is no URL", 2, `"javascript:go()" is not an http, https or file URL`, "javascript:go()"),
	Entry("an unknown style", 2, `--style is ginkgo or test, not "junit"`, "--style", "junit", "localhost"),
	Entry("a name that Go would not run", 2, "must end in _test.go", "-o", "spec.go", "localhost"),
	Entry("a file that exists", 1, "mine_test.go exists, and is never overwritten: name a new file, such as mine2_test.go", "-o", "mine_test.go", "localhost"),
	Entry("a folder that cannot be made", 1, "cannot be written", "-o", "mine_test.go/a_test.go", "localhost"),
	Entry("a state that is missing", 1, "the saved state cannot be read", "--state", "login.json", "localhost"),
	Entry("a TestMain without Biloba", 1, "TestMain does not call biloba.Main", "--style", "test", "localhost"),
)

package main_test

import (
	"bytes"
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"github.com/onsi/gomega/gexec"
)

func TestCommand(t *testing.T) {
	RegisterFailHandler(Fail)
	RunSpecs(t, "The biloba command")
}

var binary string

var _ = SynchronizedBeforeSuite(func() []byte {
	path, err := gexec.Build("github.com/onsi/biloba/cmd/biloba", "-buildvcs=false", "-ldflags=-s -w")
	Expect(err).NotTo(HaveOccurred())
	return []byte(path)
}, func(path []byte) { binary = string(path) })

var _ = SynchronizedAfterSuite(func() {}, gexec.CleanupBuildArtifacts)

type outcome struct {
	Code           int
	Stdout, Stderr string
}

// execute runs a program in dir. Of Biloba's variables it inherits only the choice of browser.
func execute(dir string, env []string, program string, args ...string) outcome {
	GinkgoHelper()
	ctx, cancel := context.WithTimeout(context.Background(), 4*time.Minute)
	defer cancel()
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Dir, cmd.Stdout, cmd.Stderr, cmd.WaitDelay = dir, &stdout, &stderr, 5*time.Second
	cmd.Env = append(slices.DeleteFunc(cmd.Environ(), func(pair string) bool {
		return strings.HasPrefix(pair, "BILOBA_") && !strings.HasPrefix(pair, "BILOBA_CHROME=")
	}), env...)
	err := cmd.Run()
	Expect(cmd.ProcessState).NotTo(BeNil(), "%v", err)
	GinkgoWriter.Printf("%s %q\n%s%s", program, args, &stdout, &stderr)
	return outcome{cmd.ProcessState.ExitCode(), stdout.String(), stderr.String()}
}

func cli(dir string, args ...string) outcome {
	GinkgoHelper()
	return execute(dir, nil, binary, args...)
}

func exits(code int, stdout, stderr string) OmegaMatcher {
	return And(HaveField("Code", code), HaveField("Stdout", ContainSubstring(stdout)), HaveField("Stderr", ContainSubstring(stderr)))
}

func put(dir, name, content string) string {
	GinkgoHelper()
	path := filepath.Join(dir, name)
	Expect(os.MkdirAll(filepath.Dir(path), 0o755)).To(Succeed())
	Expect(os.WriteFile(path, []byte(content), 0o755)).To(Succeed())
	return path
}

func contentOf(elements ...string) string {
	GinkgoHelper()
	content, err := os.ReadFile(filepath.Join(elements...))
	Expect(err).NotTo(HaveOccurred())
	return string(content)
}

var _ = Describe("conventions", func() {
	It("gives help with examples for every command, however it is asked", func() {
		for _, name := range []string{"init", "install", "doctor", "report", "version"} {
			Expect(cli("", "--help")).To(exits(0, "\n  "+name, ""))
			for _, args := range [][]string{{"help", name}, {name, "-h"}, {name, "x", "--help"}} {
				Expect(cli("", args...)).To(And(exits(0, "Examples:\n  biloba "+name, ""), HaveField("Stderr", "")))
			}
		}
	})

	It("prints its version", func() {
		Expect(cli("", "version").Stdout).To(MatchRegexp(`^biloba \S+ go`))
		Expect(cli("", "--version")).To(Equal(cli("", "version")))
	})

	DescribeTable("exits with 2 on a usage error", func(args, message string) {
		Expect(cli("", strings.Fields(args)...)).To(And(exits(2, "", message), HaveField("Stdout", "")))
	},
		Entry(nil, "", "Usage: biloba <command>"),
		Entry(nil, "docter", `Did you mean "biloba doctor"?`),
		Entry(nil, "help reprot", `Did you mean "biloba report"?`),
		Entry(nil, "report a.json --alure x", `Did you mean "--allure"?`),
		Entry(nil, "report a.json --out", "needs an argument"),
		Entry(nil, "report a.json --artifacts nowhere", "no such folder"),
		Entry(nil, "report", "name at least one report"),
		Entry(nil, "init a b", `unexpected argument "b"`),
	)

	It("takes what follows -- as arguments", func() {
		Expect(cli("", "report", "--", "--help")).To(exits(1, "", "open --help"))
	})
})

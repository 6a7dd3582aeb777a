//go:build linux

package chrome_test

import (
	"bytes"
	"context"
	"debug/elf"
	"encoding/binary"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"syscall"

	"github.com/chromedp/chromedp"
	"github.com/onsi/biloba/internal/chrome"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"github.com/onsi/gomega/gbytes"
)

var _ = Describe("A browser that cannot start", func() {
	const noSandbox = `echo "FATAL: No usable sandbox!" >&2; echo "#0 0x55d0" >&2; exit 1`
	var works string
	var progress *gbytes.Buffer
	BeforeEach(func() {
		works, progress = fmt.Sprintf(`PATH=%q exec %q "$@"`, os.Getenv("PATH"), browser(false)), gbytes.NewBuffer()
		bareMachine()
	})
	start := func(opts ...chromedp.ExecAllocatorOption) *chrome.Instance {
		GinkgoHelper()
		i, err := chrome.Start(opts, progress)
		Expect(err).NotTo(HaveOccurred())
		DeferCleanup(i.Stop)
		return i
	}

	It("gives way to the next, with the reason", func() {
		first, second := script("bin/chrome-headless-shell", noSandbox), script("bin/headless-shell", "echo odd; exit 3")
		good := script("bin/headless_shell", works)
		i := start()
		Expect(i.Binary().Path).To(Equal(good))
		Expect(evaluate(i.Endpoint(), "1 + 1")).To(BeEquivalentTo(2))
		Expect(string(progress.Contents())).To(And(
			HavePrefix("Biloba uses "+good+" (from PATH), because it could not start:\n  "+first+" (from PATH): it ended before it was ready (exit status 1)\n    FATAL: No usable sandbox!\n"),
			ContainSubstring("BILOBA_NO_SANDBOX=true"),
			HaveSuffix(second+" (from PATH): it ended before it was ready (exit status 3)\n    odd\n"),
		))
		i.Stop()
		Expect(leftovers()).To(BeEmpty())
	})

	It("gives way on a restart too", func() {
		first, second := script("bin/headless-shell", works), script("bin/headless_shell", works)
		i := start(chromedp.ModifyCmdFunc(func(*exec.Cmd) {}))
		Expect(progress.Contents()).To(BeEmpty())
		Expect(os.Remove(first)).To(Succeed())
		Expect(syscall.Kill(-groupOf(i.Endpoint()), syscall.SIGKILL)).To(Succeed())
		next, release, err := chrome.Restart(context.Background(), i.Endpoint())
		Expect(err).NotTo(HaveOccurred())
		defer release()
		Expect(evaluate(next, "1 + 1")).To(BeEquivalentTo(2))
		Expect(string(progress.Contents())).To(And(HavePrefix("Biloba uses "+second), ContainSubstring(first)))
	})

	It("is an error if the user named it", func() {
		broken := script("broken", noSandbox)
		script("bin/headless-shell", works)
		Expect(chrome.Start(options{chromedp.ExecPath(broken)}, nil)).Error().To(MatchError(HavePrefix("could not start " + broken)))
		setenv("BILOBA_CHROME", broken)
		Expect(chrome.Start(nil, nil)).Error().To(MatchError(HavePrefix("could not start " + broken)))
	})

	It("is listed once with all the others, if none starts", func() {
		first, second := script("bin/headless-shell", noSandbox), script("bin/chromium", `echo "Error loading shared library libnss3.so: No such file" >&2; exit 127`)
		Expect(os.Symlink(second, filepath.Join(files, "bin/chrome"))).To(Succeed())
		Expect(chrome.Start(nil, nil)).Error().To(MatchError(And(
			MatchRegexp(`(?s)^could not start %s .*BILOBA_NO_SANDBOX.*\ncould not start %s .*library is missing: libnss3.so\. .*\nTo install a browser`, first, second),
			Not(ContainSubstring("bin/chrome ")),
		)))
		Expect(leftovers()).To(BeEmpty())
	})

	native, foreign, foreignName := elf.EM_X86_64, elf.EM_AARCH64, "arm64"
	if runtime.GOARCH == "arm64" {
		native, foreign, foreignName = foreign, native, "amd64"
	}
	DescribeTable("has its cause named", func(content []byte, cause string) {
		path := filepath.Join(files, "chrome")
		Expect(os.WriteFile(path, content, 0o755)).To(Succeed())
		Expect(chrome.Start(options{chromedp.ExecPath(path)}, nil)).Error().To(MatchError(ContainSubstring(cause)))
	},
		Entry("a missing loader", program(native, "/no/ld-linux.so.2"), `its loader "/no/ld-linux.so.2" is missing`),
		Entry("another architecture", program(foreign, "/no/ld-linux.so.2"), "it is built for the architecture "+foreignName+", and this machine is "+runtime.GOARCH),
		Entry("a missing interpreter", []byte("#!/bin/sh\r\n"), `interpreter "/bin/sh\r" is missing`),
		Entry("no program", []byte("<html>"), "it is damaged, or built for another system"),
		Entry("a missing library", []byte("#!/bin/sh\necho 'chrome: error while loading shared libraries: libatk-1.0.so.0: cannot open'; exit 127"), "A system library is missing: libatk-1.0.so.0. "),
	)
})

var _ = It("BILOBA_NO_SANDBOX turns the sandbox off, whatever the options say", func() {
	sandboxed := options{chromedp.Flag("no-sandbox", false)}
	setenv("BILOBA_NO_SANDBOX", "yes")
	Expect(chrome.NewLaunchConfig(sandboxed)).To(HaveField("Args", ContainElement("--no-sandbox")))
	setenv("BILOBA_NO_SANDBOX", "false")
	Expect(chrome.NewLaunchConfig(sandboxed)).NotTo(HaveField("Args", ContainElement("--no-sandbox")))
	setenv("BILOBA_NO_SANDBOX", "maybe")
	Expect(chrome.Start(nil, nil)).Error().To(MatchError(ContainSubstring("BILOBA_NO_SANDBOX")))
})

// program is an ELF file that has nothing but the name of its loader.
func program(machine elf.Machine, loader string) []byte {
	const headerSize, segmentSize = 64, 56
	header := elf.Header64{Type: uint16(elf.ET_DYN), Machine: uint16(machine), Version: 1, Phoff: headerSize, Ehsize: headerSize, Phentsize: segmentSize, Phnum: 1}
	copy(header.Ident[:], elf.ELFMAG+"\x02\x01\x01")
	var file bytes.Buffer
	_ = binary.Write(&file, binary.LittleEndian, header)
	_ = binary.Write(&file, binary.LittleEndian, elf.Prog64{Type: uint32(elf.PT_INTERP), Off: headerSize + segmentSize, Filesz: uint64(len(loader) + 1)})
	file.WriteString(loader + "\x00")
	return file.Bytes()
}

package biloba_fixture_test

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"regexp"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

const (
	itermImage = "\x1b]1337;File="
	kittyImage = "\x1b_G"
)

var itermPayload = regexp.MustCompile(`\x1b\]1337;File=[^:]*inline=1[^:]*:([A-Za-z0-9+/=]+)(?:\a|\x1b\\)`)

func decodePNG(encoded []byte) image.Image {
	GinkgoHelper()
	picture, err := png.Decode(bytes.NewReader(encoded))
	Expect(err).NotTo(HaveOccurred())
	return picture
}

func sizeOfPNG(encoded []byte) string {
	GinkgoHelper()
	size := decodePNG(encoded).Bounds().Size()
	return fmt.Sprintf("%dx%d", size.X, size.Y)
}

// pngsUnder maps the path of each PNG below dir, relative to it, to its size.
func pngsUnder(dir string) map[string]string {
	GinkgoHelper()
	sizes := map[string]string{}
	Expect(fs.WalkDir(os.DirFS(dir), ".", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".png" {
			return err
		}
		encoded, err := os.ReadFile(filepath.Join(dir, path))
		sizes[path] = sizeOfPNG(encoded)
		return err
	})).To(Succeed())
	return sizes
}

// inlineImages returns the size of each image that text draws with iTerm2's protocol.
func inlineImages(text string) (sizes []string) {
	GinkgoHelper()
	for _, match := range itermPayload.FindAllStringSubmatch(text, -1) {
		encoded, err := base64.StdEncoding.DecodeString(match[1])
		Expect(err).NotTo(HaveOccurred())
		sizes = append(sizes, sizeOfPNG(encoded))
	}
	return sizes
}

var _ = Describe("Screenshots", func() {
	It("captures each tab's own page", func() {
		visit(`<body style="background: #f00">`)
		tab := b.NewTab().Navigate(servePage(`<body style="background: #00f">`))
		middle := func(encoded []byte) color.Color { return color.RGBAModel.Convert(decodePNG(encoded).At(500, 400)) }
		Expect(middle(b.CaptureScreenshot())).To(Equal(color.RGBA{R: 255, A: 255}))
		Expect(middle(tab.CaptureScreenshot())).To(Equal(color.RGBA{B: 255, A: 255}))
	})

	It("captures at the window's size, also in iTerm2's format", func() {
		Expect(sizeOfPNG(b.CaptureScreenshot())).To(Equal("1024x768"))
		b.SetWindowSize(320, 200)
		Expect(inlineImages(b.CaptureImgcatScreenshot())).To(ConsistOf("320x200"))
	})

	Describe("of a failed spec", Label("child"), func() {
		It("writes a PNG for each tab, reports its path, and keeps images out of a plain log", func() {
			run := childSuite{Labels: "failing || assert"}.run(1)
			spec := run.spec("clicks something missing")
			Expect(spec.Failure.Message).To(mentionCause(notFound, "#missing"))
			Expect(sourceAt(spec.Failure.Location)).To(mention(`b.Click("#missing")`))
			Expect(run.spec("trips console.assert").Failure.Message).To(mention("one is not above two"))
			Expect(run.spec("has the usual size").Failed()).To(BeFalse())
			Expect(run.output()).To(mention("said before the failure"))
			Expect(run.output()).NotTo(ContainSubstring("\x1b"))

			var reported string
			for _, spec := range run.specs() {
				for _, entry := range spec.ReportEntries {
					reported += entry.Name + entry.StringRepresentation()
				}
			}
			files := pngsUnder(filepath.Join(run.Dir, "biloba-artifacts"))
			Expect(files).To(HaveLen(3), "two tabs of one failed spec and one of the other")
			for path, size := range files {
				Expect(size).To(Equal("1024x768"))
				Expect(reported).To(mention(path))
				Expect(run.output()).To(mention(path))
			}
		})

		It("takes the folder, the size and the terminal from its settings", func() {
			dir := GinkgoT().TempDir()
			run := childSuite{Labels: "failing", Env: []string{"BILOBA_ARTIFACTS_DIR=" + dir, "BILOBA_INLINE_IMAGES=iterm", "CHILD_OPTIONS=failure-size"}}.run(1)
			Expect(pngsUnder(dir)).To(ConsistOf("500x400", "500x400"))
			Expect(os.ReadDir(run.Dir)).To(BeEmpty())
			Expect(inlineImages(run.output())).To(ConsistOf("500x400", "500x400"))
			Expect(run.entries("size")).To(ConsistOf("1024x768"))
		})

		It("draws with Kitty's protocol", func() {
			run := childSuite{Labels: "failing", Env: []string{"BILOBA_INLINE_IMAGES=kitty"}}.run(1)
			Expect(run.output()).To(And(ContainSubstring(kittyImage), Not(ContainSubstring(itermImage))))
		})

		It("takes none when disabled", func() {
			run := childSuite{Labels: "failing", Env: []string{"BILOBA_INLINE_IMAGES=iterm", "CHILD_OPTIONS=no-failure-screenshots"}}.run(1)
			Expect(run.spec("clicks something missing").Failed()).To(BeTrue())
			Expect(pngsUnder(run.Dir)).To(BeEmpty())
			Expect(inlineImages(run.output())).To(BeEmpty())
		})
	})

	Describe("in a progress report", Label("child"), func() {
		reportProgress := func(option string) *childRun {
			GinkgoHelper()
			reported := newGate()
			run := childSuite{Labels: "slow", Env: []string{
				"BILOBA_INLINE_IMAGES=iterm", "CHILD_OPTIONS=" + option,
				"CHILD_IN_SPEC=" + serve(func(_ http.ResponseWriter, r *http.Request) { reported.wait(r) }),
			}}.start()
			Eventually(run.output, childTimeout).Should(mention("waiting for a progress report"))
			requestProgressReport(run)
			Eventually(run.output, childTimeout).Should(mention("progress was reported"))
			reported.open()
			return run.finish(0)
		}

		It("shows the tab at the configured size, and restores the window", func() {
			run := reportProgress("progress-size")
			Expect(inlineImages(run.output())).To(ConsistOf("300x200"))
			Expect(run.entries("size")).To(ConsistOf("1024x768"))
		})

		It("shows none when disabled", func() {
			run := reportProgress("no-progress-screenshots")
			Expect(inlineImages(run.output())).To(BeEmpty())
			Expect(pngsUnder(run.Dir)).To(BeEmpty())
		})
	})
})

package pixels_test

import (
	"image"
	"image/color"
	"image/draw"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba/internal/pixels"
)

func TestPixels(t *testing.T) {
	RegisterFailHandler(Fail)
	RunSpecs(t, "Pixels Suite")
}

func paint(picture *image.RGBA, part image.Rectangle, shade uint8) *image.RGBA {
	draw.Draw(picture, part, image.NewUniform(color.Gray{Y: shade}), image.Point{}, draw.Src)
	return picture
}

func blank(width, height int) *image.RGBA {
	whole := image.Rect(0, 0, width, height)
	return paint(image.NewRGBA(whole), whole, 255)
}

// columns is a white picture with a vertical line of each shade, side by side.
func columns(shades ...uint8) *image.RGBA {
	picture := blank(20, 10)
	for i, shade := range shades {
		paint(picture, image.Rect(5+i, 0, 6+i, 10), shade)
	}
	return picture
}

var _ = Describe("Compare", func() {
	DescribeTable("judges both ways alike", func(a, b *image.RGBA, same bool) {
		Expect(pixels.Compare(a, b).Within(0)).To(Equal(same))
		Expect(pixels.Compare(b, a).Within(0)).To(Equal(same))
	},
		Entry("rounding", columns(), columns(253, 252), true),
		Entry("a softer edge", columns(0, 0, 0, 200), columns(0, 0, 0, 120), true),
		Entry("a thin line moved by a fraction", columns(0), columns(70, 185), true),
		Entry("a thin line moved by a pixel", columns(0), columns(255, 0), false),
		Entry("a thin line of another shade", columns(0), columns(40), false),
		Entry("a new faint line", columns(), columns(245), false),
		Entry("another size", blank(5, 6), blank(6, 5), false),
	)

	It("counts, places and draws the changes", func() {
		changed := paint(paint(blank(100, 100), image.Rect(0, 0, 1, 1), 0), image.Rect(70, 45, 90, 55), 0)
		d := pixels.Compare(blank(100, 100), changed)
		Expect(d.String()).To(Equal("201 of 10000 pixels (2.01%) changed, in 2 regions of the 100x100 image:\n  right: 20x10 at x=70, y=45\n  top left: 1x1 at x=0, y=0"))
		Expect([]bool{d.Within(0.02), d.Within(0.0201)}).To(Equal([]bool{false, true}))
		Expect(d.Picture().RGBAAt(70, 45)).To(Equal(color.RGBA{R: 255, A: 255}))
		Expect(d.Picture().RGBAAt(69, 45)).To(Equal(color.RGBA{255, 255, 255, 255}))
	})
})

var _ = Describe("Baseline", func() {
	DescribeTable("refuses a name", func(reason string, names ...string) {
		for _, name := range names {
			Expect(pixels.NewBaseline("x", name)).Error().To(MatchError(ContainSubstring(reason)), name)
		}
	},
		Entry("that leaves the folder", "leave the folder", "..", "../a", "a/../../b", "/a"),
		Entry("that is empty", "empty", "", ".png", "a//b", "a/"),
		Entry("that is not portable", "not every system", `..\a`, "C:a", "a\x00", "a\nb", "a?", "a.", "a /b", "./a"),
		Entry("of a device", "Windows", "NUL", "a/com1.x"),
		Entry("that is too long", "longer", strings.Repeat("a", 201)),
	)

	It("replaces its file and leaves nothing else", func() {
		dir := filepath.Join(GinkgoT().TempDir(), "new")
		baseline, err := pixels.NewBaseline(dir, "shop/Größe 2.png")
		Expect(err).NotTo(HaveOccurred())
		Expect(baseline.Path()).To(Equal(filepath.Join(dir, runtime.GOOS, "shop", "Größe 2.png")))
		Expect(baseline.Read()).Error().To(MatchError(fs.ErrNotExist))
		Expect(baseline.Write([]byte("old"))).To(Succeed())
		Expect(baseline.Write([]byte("new"))).To(Succeed())
		Expect(baseline.Read()).To(BeEquivalentTo("new"))
		Expect(os.ReadDir(filepath.Dir(baseline.Path()))).To(HaveLen(1))
	})

	It("follows no link out of the folder", func() {
		dir, outside := GinkgoT().TempDir(), GinkgoT().TempDir()
		if os.Symlink(outside, filepath.Join(dir, runtime.GOOS)) != nil {
			Skip("this system makes no symbolic links")
		}
		baseline, err := pixels.NewBaseline(dir, "a")
		Expect(err).NotTo(HaveOccurred())
		Expect(baseline.Write([]byte("a"))).NotTo(Succeed())
		Expect(os.ReadDir(outside)).To(BeEmpty())
	})
})

func BenchmarkCompare(b *testing.B) {
	expected, actual := blank(1024, 768), paint(blank(1024, 768), image.Rect(100, 100, 300, 200), 0)
	for b.Loop() {
		pixels.Compare(expected, actual)
	}
}

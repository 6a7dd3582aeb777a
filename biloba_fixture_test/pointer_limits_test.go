package biloba_fixture_test

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

var _ = It("DragBy resizes a textarea with trusted input, and refuses to with synthetic input", func() {
	visit(`<textarea style="width:100px; height:100px; box-sizing:border-box"></textarea>`)
	Expect(failureOf(func() { b.DragBy("textarea", 50, 50, b.At(96, 96)) })).To(mention("resize handle", "Realistic()"))
	b.DragBy("textarea", 10, 0)
	b.Realistic().DragBy("textarea", 50, 50, b.At(96, 96))
	Expect("textarea").To(b.HaveProperty("offsetWidth", 150.0))
})

var _ = It("A trace has each step of the pointer, with its line", Label("child"), func() {
	steps := readTrace(traceFiles(runTraced("pointer", "all", 0, "PAGE="+servePage("<canvas></canvas>")))[0]).Steps
	var names []string
	for _, step := range steps {
		names = append(names, step.Name)
		Expect(step.Source.File).To(HaveSuffix("pointer_test.go"))
	}
	Expect(names).To(HaveExactElements("Navigate", "Pointer.MoveToElement", "KeyDown", "Pointer.Down", "Pointer.MoveTo", "Pointer.Up", "KeyUp"))
	Expect(steps[4].Args).To(HaveExactElements("30", "40"))
	Expect(steps[4].Snapshot).NotTo(BeNil())
})

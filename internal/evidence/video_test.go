package evidence

import (
	"bytes"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/onsi/biloba/internal/engine"
)

func TestVideoKeepsTheNewestFramesWithinItsCap(t *testing.T) {
	g, v, page, start := NewWithT(t), &video{}, &engine.Page{}, time.Now()
	for i := range 30 {
		v.add(videoFrame{engine.Picture{Time: start.Add(time.Duration(i) * time.Second), JPEG: bytes.Repeat([]byte{byte(i)}, 1<<20)}, page}, false)
	}
	built := &traceBuilder{start: start}
	built.addVideo(v)
	g.Expect(built.Video).To(HaveLen(24))
	g.Expect([]float64{built.Video[0].Time, built.Video[23].Time}).To(Equal([]float64{6000, 29000}))
	g.Expect(built.Notes).To(ConsistOf("The 6 oldest frames of the video were dropped, to keep the newest within 24 MiB."))
}

func TestVideoThinsFastFramesButKeepsTheLast(t *testing.T) {
	g, v, page, start := NewWithT(t), &video{}, &engine.Page{}, time.Now()
	for i := range 200 {
		v.add(videoFrame{engine.Picture{Time: start.Add(time.Duration(i) * 5 * time.Millisecond), JPEG: []byte{byte(i)}}, page}, false)
	}
	g.Expect(len(v.frames)).To(BeNumerically("~", 28, 4))
	g.Expect(v.frames[len(v.frames)-1].JPEG).To(Equal([]byte{199}))
}

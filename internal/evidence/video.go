package evidence

import (
	"bytes"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/trace"
)

const (
	// maxVideoBytes bounds the pictures of one spec, in all its tabs together.
	maxVideoBytes = 24 << 20
	// frameInterval thins the pictures of a page that keeps moving.
	frameInterval = 40 * time.Millisecond
)

// video holds the newest pictures of a spec's pages.
type video struct {
	mu     sync.Mutex
	start  time.Time
	frames []videoFrame
	size   int
	// dropped counts the frames that made room for later ones.
	dropped int
}

type videoFrame struct {
	engine.Picture
	page *engine.Page
}

// RecordsVideo reports whether there will be a trace with a video.
func (o Options) RecordsVideo() bool { return o.Video && o.Trace != TraceOff }

// OnPicture adds a picture of a page to the spec's video.
func (r *Recorder) OnPicture(p *engine.Page, picture engine.Picture) {
	r.video.add(videoFrame{picture, p}, isBlank(p))
}

func isBlank(p *engine.Page) bool { return p.URL() == "about:blank" }

// reset keeps only the picture of each document that the next spec goes on with, which may never paint again.
func (v *video) reset() {
	var kept []videoFrame
	frames, _ := v.copy()
	for i, f := range frames {
		if latestOf(frames, f.page) == i && f.page.Err() == nil && !isBlank(f.page) {
			kept = append(kept, f)
		}
	}
	v.mu.Lock()
	defer v.mu.Unlock()
	v.start, v.frames, v.size, v.dropped = time.Now(), kept, 0, 0
	for _, f := range kept {
		v.size += len(f.JPEG)
	}
}

func (v *video) copy() (frames []videoFrame, dropped int) {
	v.mu.Lock()
	defer v.mu.Unlock()
	return slices.Clone(v.frames), v.dropped
}

// latestOf gives the index of the page's last frame, or -1.
func latestOf(frames []videoFrame, p *engine.Page) int {
	for i, f := range slices.Backward(frames) {
		if f.page == p {
			return i
		}
	}
	return -1
}

// add keeps a frame. blank says that its page has no document now.
func (v *video) add(f videoFrame, blank bool) {
	v.mu.Lock()
	defer v.mu.Unlock()
	last := latestOf(v.frames, f.page)
	if last < 0 && (blank || f.Time.Before(v.start)) { // It may show the previous spec's page.
		return
	}
	if last >= 0 {
		if bytes.Equal(v.frames[last].JPEG, f.JPEG) {
			return
		}
		// The newest always stays, since it may be how the page comes to rest.
		if before := latestOf(v.frames[:last], f.page); before >= 0 && f.Time.Sub(v.frames[before].Time) < frameInterval {
			v.remove(last)
		}
	}
	v.frames, v.size = append(v.frames, f), v.size+len(f.JPEG)
	// The only picture of an open page stays, since that is how the page still looks.
	for i := 0; v.size > maxVideoBytes && i < len(v.frames)-1; {
		if page := v.frames[i].page; latestOf(v.frames, page) == i && page.Life().Err() == nil {
			i++
			continue
		}
		v.remove(i)
		v.dropped++
	}
}

func (v *video) remove(i int) {
	v.size -= len(v.frames[i].JPEG)
	v.frames = slices.Delete(v.frames, i, i+1)
}

// addVideo also numbers the tabs that only the video knows of: popups that closed without a step.
func (t *traceBuilder) addVideo(v *video) {
	frames, dropped := v.copy()
	pages := slices.Clone(t.pages)
	slices.SortStableFunc(frames, func(a, b videoFrame) int { return a.Time.Compare(b.Time) })
	for _, f := range frames {
		if !slices.Contains(pages, f.page) {
			pages = append(pages, f.page)
		}
		t.Video = append(t.Video, trace.Frame{Time: max(t.since(f.Time), 0), Tab: slices.Index(pages, f.page) + 1, JPEG: f.JPEG})
	}
	if dropped > 0 {
		t.Notes = append(t.Notes, fmt.Sprintf("The %d oldest frames of the video were dropped, to keep the newest within %d MiB.", dropped, maxVideoBytes>>20))
	}
}

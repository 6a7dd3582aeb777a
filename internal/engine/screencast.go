package engine

import (
	"time"

	cdppage "github.com/chromedp/cdproto/page"

	"github.com/onsi/biloba/internal/wire"
)

// Picture is what a page showed at one moment.
type Picture struct {
	Time time.Time
	JPEG []byte
}

const (
	// pictureSide bounds a picture's width and height.
	pictureSide    = 1024
	pictureQuality = 60
	// maxPictureDelay is the greatest age that is believed of a picture. Another machine's clock may be off.
	maxPictureDelay = time.Second
)

// startScreencast asks for a picture whenever the page paints. Chrome refuses if it already sends
// them, or if the page is between documents, so each new document asks again.
func (p *Page) startScreencast() {
	if p.browser.config.OnPicture != nil {
		wire.Send(p.main, cdppage.StartScreencast, cdppage.StartScreencastParams{
			Format: "jpeg", Quality: wire.Ptr[int64](pictureQuality), MaxWidth: pictureSide, MaxHeight: pictureSide, SendLastFrame: wire.Ptr(true),
		})
	}
}

func (p *Page) onScreencastFrame(event cdppage.EventScreencastFrame) {
	wire.Send(p.main, cdppage.ScreencastFrameAck, cdppage.ScreencastFrameAckParams{SessionID: event.SessionID})
	if p.muted() || len(event.Data) == 0 || p.browser.config.OnPicture == nil {
		return
	}
	at := time.Now()
	painted := time.UnixMicro(int64(float64(wire.OrZero(event.Metadata).Timestamp) * 1e6))
	if age := at.Sub(painted); age > 0 && age < maxPictureDelay {
		at = at.Add(-age)
	}
	p.browser.config.OnPicture(p, Picture{Time: at, JPEG: event.Data})
}

package engine

import (
	"context"
	"strconv"
	"strings"

	cdpbrowser "github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/cdp/jsonv2"

	"github.com/onsi/biloba/internal/wire"
)

// AskProduct calls hear with the browser's name and version, on the connection's reader. It does not wait.
func (b *Browser) AskProduct(hear func(product string)) {
	b.session().SendThen(cdpbrowser.CommandGetVersion, nil, func(reply jsonv2.Value, err error) {
		if err == nil {
			hear(wire.DecodeReply[cdpbrowser.GetVersionResult](b.session(), cdpbrowser.CommandGetVersion, reply).Product)
		}
	})
}

// MayMisplaceTouches reports whether the browser is older than 138. Chrome 131 subtracts the offset of a frame
// in another process twice from a touch that is sent to the page, and once from one that is sent to the frame.
func MayMisplaceTouches(ctx context.Context, page *wire.Session) bool {
	var version cdpbrowser.GetVersionResult
	if page.Call(ctx, cdpbrowser.CommandGetVersion, nil, &version) != nil {
		return false
	}
	_, number, _ := strings.Cut(version.Product, "/")
	number, _, _ = strings.Cut(number, ".")
	major, err := strconv.Atoi(number)
	return err == nil && major < 138
}

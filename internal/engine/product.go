package engine

import (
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

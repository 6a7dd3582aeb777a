// Package chromedphook holds everything that depends on chromedp beyond its documented API: where
// allocator options store their values, its context key, and the wording of one error.
//
// No private name of chromedp appears here. Each function says what it does when chromedp has changed
// beyond recognition, and the specs of this package then fail and name what changed.
package chromedphook

import (
	"context"
	"regexp"
	"sync"

	"github.com/chromedp/chromedp"
)

// ContextKey returns the key under which chromedp looks for its state in a context. The key is
// unexported, so it is learned by watching [chromedp.FromContext] ask for it. If chromedp asks for
// nothing, the result is nil, which equals no key of any context.
func ContextKey() any { return contextKey() }

var contextKey = sync.OnceValue(func() any {
	recorder := &keyRecorder{Context: context.Background()}
	chromedp.FromContext(recorder)
	return recorder.key
})

// A keyRecorder is an empty context that remembers the last key that it was asked for.
type keyRecorder struct {
	context.Context
	key any
}

func (r *keyRecorder) Value(key any) any {
	r.key = key
	return nil
}

var statusInError = regexp.MustCompile(`status\D{0,12}(\d{3})\b`)

// HandshakeStatus returns the HTTP status, such as "401", with which a server refused a WebSocket that
// chromedp's remote package dialed. chromedp reports it only in the error's text. The result is empty
// if err is nil or its text has no status, and the caller should then treat err as any other failure.
func HandshakeStatus(err error) string {
	if err != nil {
		if found := statusInError.FindStringSubmatch(err.Error()); found != nil {
			return found[1]
		}
	}
	return ""
}

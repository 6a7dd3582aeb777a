package engine

import (
	"context"
	"encoding/json"
	"sync/atomic"
)

// clipboardContent is pairs of a media type and its data, as js/page/clipboard.js writes them.
type clipboardContent [][2]string

const plainText = "text/plain"

// clipboard is that of one browser context. Chrome's own is shared by all of them, so it is never read.
type clipboard struct {
	content atomic.Pointer[clipboardContent]
}

func (c *clipboard) get() clipboardContent {
	if content := c.content.Load(); content != nil {
		return *content
	}
	return clipboardContent{}
}

func (c *clipboard) reset() { c.content.Store(nil) }

func (c *clipboard) onCopied(encoded string) {
	var content clipboardContent
	if json.Unmarshal([]byte(encoded), &content) == nil && len(content) > 0 {
		c.content.Store(&content)
	}
}

// clipboardScript runs an operation of js/ondemand/paste.js.
func (p *Page) clipboardScript(op string, args ...any) string {
	command, _ := json.Marshal(Command{Op: op, Args: args, Awaits: true}) // Strings and booleans always marshal.
	quoted, _ := json.Marshal(string(command))
	return "_biloba.load(" + p.browser.config.PasteModule + ");_biloba.run(" + string(quoted) + ")"
}

// onReadClipboard answers a read of navigator.clipboard.
func (d *Document) onReadClipboard() {
	d.post(d.page.clipboardScript("answerRead", d.page.context.clipboard.get()), false)
}

// finishCopying waits until all that the browser context's documents have copied has arrived.
func (p *Page) finishCopying(ctx context.Context) error {
	if err := p.Usable(); err != nil {
		return err
	}
	return p.Broadcast(ctx, p.clipboardScript("finishCopying"), false)
}

// offerPaste gives the clipboard's content to every document, since a key may be about to paste in one of them.
func (p *Page) offerPaste(ctx context.Context, plain bool) error {
	if err := p.finishCopying(ctx); err != nil {
		return err
	}
	return p.Broadcast(ctx, p.clipboardScript("offerPaste", p.context.clipboard.get(), plain), false)
}

// ClipboardText gives the plain text on the clipboard of the page's browser context.
func (p *Page) ClipboardText(ctx context.Context) (string, error) {
	if err := p.finishCopying(ctx); err != nil {
		return "", err
	}
	for _, pair := range p.context.clipboard.get() {
		if pair[0] == plainText {
			return pair[1], nil
		}
	}
	return "", nil
}

// Paste puts text on the clipboard, and pastes it where the focus is, in the document or in a frame of it.
func (d *Document) Paste(ctx context.Context, text string) (Outcome, error) {
	if err := d.page.finishCopying(ctx); err != nil {
		return Outcome{}, err
	}
	content := clipboardContent{{plainText, text}}
	d.page.context.clipboard.content.Store(&content)
	module := d.page.browser.config.PasteModule
	for {
		outcome, err := d.Do(ctx, Command{Module: module, Op: "paste", Args: []any{content}, Acts: true, Awaits: true})
		if inFrame := string(outcome.Value) == "true"; err != nil || !inFrame {
			return outcome, err
		}
		if d, outcome, err = d.Child(ctx, Command{Module: module, Op: "focusedFrame"}); err != nil || outcome.Problem != "" {
			return outcome, err
		}
	}
}

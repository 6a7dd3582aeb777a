package input

import (
	"context"
	"errors"

	cdpinput "github.com/chromedp/cdproto/input"

	"github.com/onsi/biloba/internal/wire"
)

// DropFiles drags files from Chrome's own disk to a point, and calls catchUp while they hover there.
// It drops them if accepted says so, and otherwise takes them out of the page again.
func (s *Sender) DropFiles(ctx context.Context, at Point, paths []string, catchUp func(), accepted func() bool) error {
	const copyLinkMove = 1 | 2 | 16
	data := &cdpinput.DragData{Items: []*cdpinput.DragDataItem{}, Files: paths, DragOperationsMask: copyLinkMove}
	send := func(kind cdpinput.DispatchDragEventType, at Point) error {
		return wire.Send(s.page.Main(), cdpinput.DispatchDragEvent, cdpinput.DispatchDragEventParams{Type: kind, X: at.X, Y: at.Y, Data: data}).Wait(ctx, nil)
	}
	err := errors.Join(send(cdpinput.DispatchDragEventTypeDragEnter, at), send(cdpinput.DispatchDragEventTypeDragOver, at))
	if err == nil {
		catchUp()
		// The first may only enter what the page has shown meanwhile.
		err = errors.Join(send(cdpinput.DispatchDragEventTypeDragOver, at), send(cdpinput.DispatchDragEventTypeDragOver, at))
	}
	if err == nil && accepted() {
		return send(cdpinput.DispatchDragEventTypeDrop, at)
	}
	// Cancelling alone fires no dragleave.
	return errors.Join(err, send(cdpinput.DispatchDragEventTypeDragOver, Point{-1, -1}), send(cdpinput.DispatchDragEventTypeDragCancel, at))
}

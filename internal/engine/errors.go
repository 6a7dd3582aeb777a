package engine

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/onsi/biloba/internal/engine/target"
	"github.com/onsi/biloba/internal/wire"
)

// The reasons for which a page cannot be used.
var (
	ErrChromeGone   = errors.New("Chrome is gone: it exited, or the connection to it was lost") //nolint:staticcheck // A name.
	ErrCrashed      = errors.New("the tab crashed")
	ErrFrameCrashed = errors.New("the frame crashed")
	ErrClosed       = target.ErrClosed
)

var (
	// ErrStale means that the document was gone, or on its way out, when the command arrived. The
	// command did not run, and can be sent again.
	ErrStale = errors.New("the document was replaced")
	// ErrInterrupted means that the document went away under a command, which may have run.
	ErrInterrupted = errors.New("the page navigated while the command was under way; it may have run, so it is not repeated")
)

// DownloadActiveError is why Close leaves a tab open.
type DownloadActiveError struct{ Filename string }

func (e *DownloadActiveError) Error() string {
	return fmt.Sprintf("cannot close the tab while the download of %q is under way: poll with Eventually(tab.Close).Should(Succeed())", e.Filename)
}

// Timeout is the cause of a command's context when its deadline passes.
type Timeout time.Duration

func (t Timeout) Error() string { return "timed out after " + time.Duration(t).String() }

// WithDeadline bounds a command so that DiagnoseError can tell why it took too long.
func WithDeadline(ctx context.Context, d time.Duration) (context.Context, context.CancelFunc) {
	return context.WithTimeoutCause(ctx, d, Timeout(d))
}

// awaitingError adds to a Timeout what had not happened in time. DiagnoseError says so if the page
// turns out to be responsive.
type awaitingError struct {
	error
	what string
}

func (e awaitingError) Unwrap() error { return e.error }

// awaiting wraps a Timeout in an awaitingError, and leaves any other error as it is.
func awaiting(what string, err error) error {
	if errors.As(err, new(Timeout)) {
		return awaitingError{err, what}
	}
	return err
}

// Refused reports whether err is Chrome's refusal of a command.
func Refused(err error) bool { return wire.Refused(err) != "" }

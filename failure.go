package biloba

import (
	"errors"
	"sync"

	"github.com/onsi/gomega"

	"github.com/onsi/biloba/internal/text"
)

// failure is why an attempt did not succeed.
type failure struct {
	step string
	err  error
	// retryable means "not yet". Any other failure stops a poll, and never satisfies ShouldNot.
	retryable bool
	// alarmed marks a failure of the spec itself, which not even a call that returns errors hides.
	alarmed bool
	negated bool
	// b is the view whose page explains the failure. It is nil for a wrong call.
	b *Biloba
	// history is what a poll saw before.
	history string

	once    sync.Once
	message string
}

// notYet marks an error as one that waiting may cure.
type notYet struct{ error }

func (n notYet) Unwrap() error { return n.error }

func (f *failure) brief() string { return f.step + ": " + f.err.Error() }

// Error asks the page what went wrong, the first time that anyone wants the message.
func (f *failure) Error() string {
	f.once.Do(func() {
		f.message = text.Safe(f.brief())
		if f.b == nil || hasProblem(f.err, "invalid") {
			return
		}
		message := f.brief()
		if p := (*problem)(nil); errors.As(f.err, &p) {
			message += f.b.diagnose(p.Problem, p.query)
		}
		if f.negated && hasProblem(f.err, "missing") {
			message += "\n  A missing element does not satisfy ShouldNot. To assert that it is gone, use ShouldNot(b.Exist())."
		}
		f.message = f.b.conclude(message + f.history)
	})
	return f.message
}

// FormattedGomegaError makes Eventually print the message and not a dump of the struct.
func (f *failure) FormattedGomegaError() string { return f.Error() }

// Unwrap is how Gomega learns to stop trying.
func (f *failure) Unwrap() []error {
	if f.retryable {
		return []error{f.err}
	}
	return []error{f.err, gomega.StopTrying(f.step)}
}

// returned is the failure as an error that the caller will judge: it neither stops a poll nor
// describes the page.
func (f *failure) returned() error { return &failure{step: f.step, err: f.err, retryable: true} }

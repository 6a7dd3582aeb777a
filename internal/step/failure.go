package step

import (
	"sync"

	"github.com/onsi/gomega"

	"github.com/onsi/biloba/internal/explain"
	"github.com/onsi/biloba/internal/text"
)

// failure is why an attempt did not succeed.
type failure struct {
	step string
	err  error
	// retryable means "not yet". Any other failure stops a poll, and never satisfies ShouldNot.
	retryable bool
	// ofSpec marks a failure of the spec that came up during the attempt, rather than one of the
	// step. It fails the spec even in a call that returns its errors.
	ofSpec bool
	// negated marks an attempt under ShouldNot or Not.
	negated bool
	// target has the page that explains the failure. It is zero if no page is involved.
	target Target
	// history is what the poll saw before this attempt, in words.
	history string

	once    sync.Once
	message string
}

// cause is the failure's error, or nil if there is no failure.
func (f *failure) cause() error {
	if f == nil {
		return nil
	}
	return f.err
}

// Error gives the message. The first call asks the page for a diagnosis, so the many failed
// attempts of a poll whose message nobody reads cost nothing extra.
func (f *failure) Error() string {
	f.once.Do(func() {
		message := f.step + ": " + f.err.Error()
		f.message = text.Safe(message)
		if f.target.Session == nil {
			return
		}
		if explain.HasProblem(f.err, "invalid") {
			f.message = f.target.Session.Redact(f.message)
			return
		}
		if p := explain.AsProblem(f.err); p != nil {
			message += f.target.diagnose(p.Problem, p.Query)
		}
		if f.negated && explain.HasProblem(f.err, "missing") {
			message += "\n  A missing element does not satisfy ShouldNot. To assert that it is gone, use ShouldNot(b.Exist())."
		}
		f.message = f.target.conclude(message + f.history)
	})
	return f.message
}

// FormattedGomegaError makes Eventually print the message and not a dump of the struct.
func (f *failure) FormattedGomegaError() string { return f.Error() }

// Unwrap adds Gomega's StopTrying to a failure that is not retryable, which ends a poll at once.
func (f *failure) Unwrap() []error {
	if f.retryable {
		return []error{f.err}
	}
	return []error{f.err, gomega.StopTrying(f.step)}
}

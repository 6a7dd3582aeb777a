package hunt

import (
	"context"
	"slices"
)

// retrace runs a finding once more with a snapshot at each step, and takes that run's trace if it fails
// on the same line. Snapshots take time, which would hide races in the hunt's other runs.
func (h *hunter) retrace(ctx context.Context, f *finding) {
	if f.evidence.trace == "" || ctx.Err() != nil {
		return
	}
	h.progress("%s: taking snapshots for its trace", f.spec.name)
	// The finding stands without them, so an error is not reported.
	outcomes, _ := h.runAlone(withVariable(ctx, "BILOBA_TRACE=all"), f.suite, append(slices.Clone(f.after), f.spec), f.settings)
	if o := outcomes[f.spec]; o.failed && o.trace != "" && o.where == f.evidence.where {
		f.evidence.trace = o.trace
	}
}

package explain

import (
	"fmt"
	"slices"
	"strings"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/engine/console"
	"github.com/onsi/biloba/internal/engine/dialog"
	"github.com/onsi/biloba/internal/text"
)

// Page says where a page is and what has gone wrong in it, for the end of a failure message. It
// leaves out whatever the message so far, said, already tells.
func Page(p *engine.Page, said string) string {
	out := "Page: " + text.Clip(p.URL(), 300)
	if p.URL() == "about:blank" && len(p.Network().Requests()) == 0 {
		out += " (nothing has been loaded in this tab)"
	}
	section := func(title string, lines []string) {
		const most = 5
		if lines = withCounts(lines); len(lines) > 0 && !strings.Contains(said, title) {
			out += "\n" + title + ":\n" + text.Indent(strings.Join(text.Few(lines, most), "\n"), "  ")
		}
	}
	section("Uncaught errors", uncaughtErrors(p, said))
	section("Failed requests", failedRequests(p, said))
	section("Requests still pending", requestLines(p.Network().InFlight()))
	section("Routes that never matched", idleRoutes(p))
	section("Fields that failed the browser's validation", p.Invalid.All())
	section("Dialogs answered by default", defaultedDialogs(p))
	return out
}

// withCounts merges lines that are the same into one that says how often it occurred.
func withCounts(lines []string) (merged []string) {
	counts := map[string]int{}
	for _, line := range lines {
		if counts[line]++; counts[line] == 1 {
			merged = append(merged, line)
		}
	}
	for i, line := range merged {
		if counts[line] > 1 {
			first, rest, _ := strings.Cut(line+"\n", "\n")
			merged[i] = strings.TrimSuffix(fmt.Sprintf("%s (%d times)\n%s", first, counts[line], rest), "\n")
		}
	}
	return merged
}

func uncaughtErrors(p *engine.Page, said string) (lines []string) {
	for _, e := range p.Errors.All() {
		if line := PageError(e); !strings.Contains(said, line) {
			lines = append(lines, line)
		}
	}
	if dropped := p.Errors.Dropped(); dropped > 0 {
		lines = append([]string{fmt.Sprintf("(%d earlier ones were dropped)", dropped)}, lines...)
	}
	return lines
}

func failedRequests(p *engine.Page, said string) (lines []string) {
	hinted := false
	for _, r := range p.Network().Requests() {
		outcome := r.Failure
		if r.Status >= 400 {
			outcome = fmt.Sprint("status ", r.Status)
		}
		uninteresting := r.Cancelled && r.Status < 400 ||
			r.Kind == "Document" && strings.HasPrefix(said, "Navigate") && strings.Contains(said, r.URL)
		if !strings.Contains(said, "IgnoreCertErrors") && !hinted {
			hint := CertificateHint(outcome)
			outcome, hinted = outcome+hint, hint != ""
		}
		if outcome != "" && !uninteresting {
			lines = append(lines, fmt.Sprintf("%s %s: %s", r.Method, text.Clip(r.URL, 200), outcome))
		}
	}
	return lines
}

func defaultedDialogs(p *engine.Page) (lines []string) {
	for _, d := range p.Dialogs.All() {
		if d.ByDefault {
			answer := "cancelled"
			if d.Accepted {
				answer = "accepted"
			}
			lines = append(lines, fmt.Sprintf("%s %q was %s", d.Type, text.Clip(d.Message, 120), answer))
		}
	}
	if dropped := p.Dialogs.Dropped(); dropped > 0 {
		lines = append([]string{fmt.Sprintf("(%d earlier dialogs were dropped)", dropped)}, lines...)
	}
	return lines
}

// PageError describes an uncaught error, with the top of its stack.
func PageError(e console.PageError) string {
	description := text.Clip(e.Message, 500)
	if e.Rejection {
		description = "Unhandled rejection: " + description
	}
	for _, frame := range text.Few(e.Frames, 4) {
		description += "\n    " + text.Clip(frame, 200)
	}
	return description
}

// countingRule is a network rule that knows how many requests it has taken.
type countingRule interface {
	fmt.Stringer
	Count() int
}

// idleRoutes lists the routes that have taken no request, oldest first.
func idleRoutes(p *engine.Page) (lines []string) {
	for _, rule := range slices.Backward(p.Routes().Rules()) {
		if route, ok := rule.(countingRule); ok && route.Count() == 0 {
			lines = append(lines, route.String())
		}
	}
	return lines
}

// Dialog describes a dialog and the answer that it got.
func Dialog(d dialog.Dialog) string {
	answer := "cancelled"
	if d.Accepted {
		answer = "accepted"
	}
	if d.Text != "" {
		answer += fmt.Sprintf(" with %q", text.Clip(d.Text, 200))
	}
	if d.ByDefault {
		answer += " by default"
	}
	return text.Safe(fmt.Sprintf("%s %q, %s", d.Type, text.Clip(d.Message, 200), answer))
}

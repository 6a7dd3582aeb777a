package biloba

import (
	"fmt"
	"strings"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/text"
)

// conclude ends a failure message with the page's situation, and makes it safe to print.
func (b *Biloba) conclude(message string) string {
	message = text.Safe(message + b.clockNote() + "\n" + situation(b.page(), message))
	b.client().spec.noteMessage(message)
	return message
}

// situation says where a page is and what has gone wrong in it, leaving out what said has already.
func situation(p *engine.Page, said string) string {
	out := "Page: " + text.Clip(p.URL(), 300)
	if p.URL() == "about:blank" && len(p.Requests()) == 0 {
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
	section("Requests still pending", pendingRequests(p, true))
	section("Routes that never matched", idleRoutes(p))
	section("Fields that failed the browser's validation", p.Invalid.All())
	section("Dialogs answered by default", defaultedDialogs(p))
	return out
}

// withCounts merges lines that are the same.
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
		if line := describePageError(e); !strings.Contains(said, line) {
			lines = append(lines, line)
		}
	}
	if dropped := p.Errors.Dropped(); dropped > 0 {
		lines = append([]string{fmt.Sprintf("(%d earlier ones were dropped)", dropped)}, lines...)
	}
	return lines
}

func failedRequests(p *engine.Page, said string) (lines []string) {
	for _, r := range p.Requests() {
		outcome := r.Failure
		if r.Status >= 400 {
			outcome = fmt.Sprint("status ", r.Status)
		}
		uninteresting := r.Cancelled && r.Status < 400 ||
			r.Kind == "Document" && strings.HasPrefix(said, "Navigate") && strings.Contains(said, r.URL)
		if outcome != "" && !uninteresting {
			lines = append(lines, fmt.Sprintf("%s %s: %s", r.Method, text.Clip(r.URL, 200), outcome))
		}
	}
	return lines
}

func idleRoutes(p *engine.Page) (lines []string) {
	for _, r := range p.Rules() {
		if own, ok := r.(rule); ok && own.r.Count() == 0 {
			lines = append([]string{own.r.GomegaString()}, lines...)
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

package biloba

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/onsi/biloba/internal/engine"
)

var diagnoseModule = module("suggest", "diagnose")

// diagnosisDeadline bounds what a failure asks of the page in order to explain itself.
const diagnosisDeadline = 2 * time.Second

// diagnose gives lines that explain a problem with a selector, or nothing.
func (b *Biloba) diagnose(problem string, q *query) string {
	ctx, cancel := context.WithTimeout(nodeContext(), diagnosisDeadline)
	defer cancel()
	if problem == "missingFrame" && q != nil {
		problem = "missing"
		b = b.with(func(v *viewOptions) { v.frames = v.frames[:max(0, slices.Index(v.frames, q))] })
	}
	if q == nil || !slices.Contains([]string{"missing", "hidden", "disabled", "present"}, problem) {
		return ""
	}
	hints, _ := b.command(ctx, q, engine.Command{Op: "diagnose", Args: []any{problem}, Module: diagnoseModule()})
	var lines []string
	for _, hint := range as[[]any](hints) {
		details := listOf[string](hint)
		lines = append(lines, hintWords[details[0]](details[1:], q))
	}
	if problem == "missing" && !slices.Contains(lines, lateHint) {
		if elsewhere := b.otherFrame(ctx, q); elsewhere != "" {
			lines = []string{elsewhere}
		}
	}
	if len(lines) == 0 {
		return ""
	}
	return "\n  " + strings.Join(lines, "\n  ")
}

// otherFrame says in which other document of the tab the selector does match.
func (b *Biloba) otherFrame(ctx context.Context, q *query) string {
	const maxDepth = 3
	views := []*Biloba{b.with(func(v *viewOptions) { v.frames = nil })}
	for i := 0; i < len(views) && ctx.Err() == nil; i++ {
		view := views[i]
		if count, _ := view.command(ctx, q, engine.Command{Op: "count"}); as[float64](count) > 0 {
			if !view.inFrame() {
				return "It matches in the main page, outside the frame."
			}
			path := "b"
			for _, frame := range view.view.frames {
				path += fmt.Sprintf(".Frame(%q)", frame.source)
			}
			return "It matches inside a frame. Reach it with " + path + "."
		}
		if len(view.view.frames) < maxDepth {
			frames, _ := view.command(ctx, nil, engine.Command{Op: "frameSelectors", Module: diagnoseModule()})
			for _, css := range listOf[string](frames) {
				frame := &query{wire: wireSelector{Kind: "css", Value: css}, source: css}
				views = append(views, view.with(func(v *viewOptions) { v.frames = append(slices.Clip(v.frames), frame) }))
			}
		}
	}
	return ""
}

const lateHint = "That has changed since: wait for it with Eventually or WithTimeout, or wait longer."

// hintWords has the words for each Hint of js/suggest.js and js/diagnose.js.
var hintWords = map[string]func(d []string, q *query) string{
	"late": func([]string, *query) string { return lateHint },
	"selectors": func(d []string, _ *query) string {
		return "Did you mean `" + strings.Join(d, "` or `") + "`?"
	},
	"inShadow": func(d []string, _ *query) string {
		return fmt.Sprintf("It matches inside a shadow root. Reach it with `%s`.", d[0])
	},
	"isText": func(d []string, _ *query) string {
		return fmt.Sprintf("A string is a CSS selector. For an element with that text, use b.ByText(%q).", d[0])
	},
	"partly": func(d []string, _ *query) string {
		return fmt.Sprintf("Its start, `%s`, matches %s", d[0], elements(d[1], d[2]))
	},
	"nearest": func(d []string, _ *query) string {
		values := d[2:]
		for i := range values {
			values[i] = strconv.Quote(values[i])
		}
		if total, _ := strconv.Atoi(d[1]); total > len(values) {
			values = append(values, fmt.Sprintf("and %d more", total-len(values)))
		}
		return fmt.Sprintf("The nearest %s are: %s", d[0], strings.Join(values, ", "))
	},
	"isPlaceholder": func(d []string, _ *query) string {
		return fmt.Sprintf("That is a placeholder, not a label. Use b.ByPlaceholder(%q).", d[0])
	},
	"looseLabel": func([]string, *query) string {
		return "A <label> has that text, but labels no control: its for attribute must be the control's id."
	},
	"skipped": func(d []string, _ *query) string { return "ByRole passes over " + d[0] + ", which is hidden." },
	"otherRole": func(d []string, _ *query) string {
		return fmt.Sprintf("An element with that name has another role. Did you mean ByRole(%q).WithName(%q)?", d[0], d[1])
	},
	"innerMissing": func(d []string, _ *query) string {
		return fmt.Sprintf("The selector given to %s matches nothing.", strings.ToUpper(d[0][:1])+d[0][1:])
	},
	"narrowed": func(d []string, q *query) string {
		step, _ := strconv.Atoi(d[0])
		if step >= len(q.methods) {
			return "Before one of its methods, it matches " + elements(d[1], d[2])
		}
		return fmt.Sprintf("Before %s, it matches %s", q.methods[step], elements(d[1], d[2]))
	},
	"present": func(d []string, _ *query) string { return "It matches " + elements(d[0], d[1]) },
	"style": func(d []string, _ *query) string {
		if d[2] == "" {
			return fmt.Sprintf("%s has %s.", culprit(d[0]), d[1])
		}
		return fmt.Sprintf("%s has %s, from %s.", culprit(d[0]), d[1], d[2])
	},
	"attribute": func(d []string, _ *query) string { return fmt.Sprintf("%s has the attribute %s.", culprit(d[0]), d[1]) },
	"closed":    func(d []string, _ *query) string { return culprit(d[0]) + " is closed." },
	"unslotted": func(d []string, _ *query) string {
		return culprit(d[0]) + " is in no slot of its parent's shadow root."
	},
	"sizeless":   func([]string, *query) string { return "It has no width and no height." },
	"labelShows": func(d []string, _ *query) string { return "Its label is visible, so click that instead: " + d[0] },
	"hiddenInput": func([]string, *query) string {
		return `It is a hidden input. To change it, use SetProperty(selector, "value", …).`
	},
	"option": func([]string, *query) string {
		return "It is an option of a closed list. To choose it, use SetValue on the <select>."
	},
	"behindModal": func([]string, *query) string { return "It is behind a modal dialog." },
	"otherMatch": func(d []string, _ *query) string {
		return fmt.Sprintf("That is the first of %s matches. The one at index %s would do: narrow the selector, or use Nth(%[2]s).", d[1], d[0])
	},
}

func culprit(ancestor string) string {
	if ancestor == "" {
		return "It"
	}
	return "Its ancestor " + ancestor
}

func elements(count, first string) string {
	if count == "1" {
		return "1 element: " + first
	}
	return count + " elements, first " + first
}

package explain

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/onsi/biloba/internal/query"
)

const lateHint = "That has changed since: wait for it with Eventually or WithTimeout, or wait longer."

// hintWords has the words for each kind of hint that the page's diagnosis gives. d holds the hint's details.
var hintWords = map[string]func(d []string, q *query.Query) string{
	"late": func([]string, *query.Query) string { return lateHint },
	"selectors": func(d []string, _ *query.Query) string {
		return "Did you mean `" + strings.Join(d, "` or `") + "`?"
	},
	"inShadow": func(d []string, _ *query.Query) string {
		return fmt.Sprintf("It matches inside a shadow root. Reach it with `%s`.", d[0])
	},
	"isText": func(d []string, _ *query.Query) string {
		return fmt.Sprintf("A string is a CSS selector. For an element with that text, use b.ByText(%q).", d[0])
	},
	"partly": func(d []string, _ *query.Query) string {
		return fmt.Sprintf("Its start, `%s`, matches %s", d[0], elements(d[1], d[2]))
	},
	"nearest": func(d []string, _ *query.Query) string {
		values := d[2:]
		for i := range values {
			values[i] = strconv.Quote(values[i])
		}
		if total, _ := strconv.Atoi(d[1]); total > len(values) {
			values = append(values, fmt.Sprintf("and %d more", total-len(values)))
		}
		return fmt.Sprintf("The nearest %s are: %s", d[0], strings.Join(values, ", "))
	},
	"isPlaceholder": func(d []string, _ *query.Query) string {
		return fmt.Sprintf("That is a placeholder, not a label. Use b.ByPlaceholder(%q).", d[0])
	},
	"patternLiteral": func([]string, *query.Query) string {
		return "The slashes count as part of the pattern. Leave them out, and use IgnoringCase() for the flag i."
	},
	"otherCase": func(d []string, _ *query.Query) string { return "With IgnoringCase(), the pattern matches " + d[0] },
	"looseLabel": func([]string, *query.Query) string {
		return "A <label> has that text, but labels no control: its for attribute must be the control's id."
	},
	"skipped": func(d []string, _ *query.Query) string { return "ByRole passes over " + d[0] + ", which is hidden." },
	"otherRole": func(d []string, _ *query.Query) string {
		return "An element with that name has another role. Did you mean " + d[0] + "?"
	},
	"paste": func(d []string, _ *query.Query) string {
		if len(d) == 1 {
			return "To paste: " + d[0]
		}
		return "To paste, one of:\n    " + strings.Join(d, "\n    ")
	},
	"innerMissing": func(d []string, _ *query.Query) string {
		return fmt.Sprintf("The selector given to %s matches nothing.", strings.ToUpper(d[0][:1])+d[0][1:])
	},
	"narrowed": func(d []string, q *query.Query) string {
		step, _ := strconv.Atoi(d[0])
		if step >= len(q.Methods) {
			return "Before one of its methods, it matches " + elements(d[1], d[2])
		}
		return fmt.Sprintf("Before %s, it matches %s", q.Methods[step], elements(d[1], d[2]))
	},
	"present": func(d []string, _ *query.Query) string { return "It matches " + elements(d[0], d[1]) },
	"style": func(d []string, _ *query.Query) string {
		if d[2] == "" {
			return fmt.Sprintf("%s has %s.", culprit(d[0]), d[1])
		}
		return fmt.Sprintf("%s has %s, from %s.", culprit(d[0]), d[1], d[2])
	},
	"attribute": func(d []string, _ *query.Query) string {
		return fmt.Sprintf("%s has the attribute %s.", culprit(d[0]), d[1])
	},
	"clipped": func(d []string, _ *query.Query) string { return culprit(d[0]) + " " + howClipped(d[1], d[2]) },
	"contentClipped": func(d []string, _ *query.Query) string {
		return "It has no area of its own, and its content is clipped: " + d[0] + " " + howClipped(d[1], d[2])
	},
	"controlDisabled": func(d []string, _ *query.Query) string {
		return fmt.Sprintf("It labels %s, which is not enabled because of the attribute %s.", d[0], d[1])
	},
	"closed": func(d []string, _ *query.Query) string { return culprit(d[0]) + " is closed." },
	"unslotted": func(d []string, _ *query.Query) string {
		return culprit(d[0]) + " is in no slot of its parent's shadow root."
	},
	"sizeless":   func([]string, *query.Query) string { return "It has no width and no height." },
	"labelShows": func(d []string, _ *query.Query) string { return "Its label is visible, so click that instead: " + d[0] },
	"hiddenInput": func([]string, *query.Query) string {
		return `It is a hidden input. To change it, use SetProperty(selector, "value", …).`
	},
	"option": func([]string, *query.Query) string {
		return "It is an option of a closed list. To choose it, use SetValue on the <select>."
	},
	"behindModal": func([]string, *query.Query) string { return "It is behind a modal dialog." },
	"otherMatch": func(d []string, _ *query.Query) string {
		return fmt.Sprintf("That is the first of %s matches. The one at index %s would do: narrow the selector, or use Nth(%[2]s).", d[1], d[0])
	},
}

// culprit names the element that a hint is about: an ancestor, or else the element itself.
func culprit(ancestor string) string {
	if ancestor == "" {
		return "It"
	}
	return "Its ancestor " + ancestor
}

// howClipped completes a sentence about the element whose declaration leaves nothing to see.
func howClipped(how, declaration string) string {
	switch how {
	case "collapsed":
		return "is collapsed: it has " + declaration + ", and no height or no width inside."
	case "outside":
		return "has " + declaration + ", and the element lies outside it."
	case "scaled":
		return "is scaled to nothing by " + declaration + "."
	default:
		return "is clipped to nothing by " + declaration + "."
	}
}

func elements(count, first string) string {
	if count == "1" {
		return "1 element: " + first
	}
	return count + " elements, first " + first
}

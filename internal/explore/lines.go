package explore

import (
	"fmt"
	"strconv"
	"strings"
)

// Frames are the locators of nested frames, the outermost first.
type Frames []string

// View is the Go expression for the view of the innermost frame: b.Frame(…).Frame(…), or b if there is none.
func (f Frames) View() string {
	var view strings.Builder
	view.WriteString("b")
	for _, locator := range f {
		view.WriteString(".Frame(" + locator + ")")
	}
	return view.String()
}

const (
	longestText  = 60
	shownOptions = 6
)

// String is the item's line. The locator follows the only two spaces in a row.
func (item Item) String() string {
	line := strconv.Itoa(item.Number) + " " + item.Role
	if item.Name != "" {
		line += " " + quote(item.Name)
	}
	if len(item.States) > 0 {
		line += " [" + strings.Join(item.States, ", ") + "]"
	}
	if item.Value != "" {
		line += " = " + quote(item.Value)
	}
	if len(item.Options) > 0 {
		var options []string
		for _, option := range item.Options[:min(len(item.Options), shownOptions)] {
			options = append(options, quote(option))
		}
		if more := len(item.Options) - len(options); more > 0 {
			options = append(options, fmt.Sprintf("%d more", more))
		}
		line += " of (" + strings.Join(options, ", ") + ")"
	}
	if len(item.Frames) > 0 {
		line += " in " + item.Frames.View()
	}
	return line + "  " + item.Locator
}

// String has a line for each item, and a last one if some were left out.
func (l Listing) String() string {
	lines := make([]string, 0, len(l.Items)+1)
	for _, item := range l.Items {
		lines = append(lines, item.String())
	}
	if l.Omitted > 0 {
		lines = append(lines, fmt.Sprintf("… and %d more: give Explore a selector to list a part of the page", l.Omitted))
	}
	return strings.Join(lines, "\n")
}

func quote(text string) string {
	return strings.ReplaceAll(strconv.Quote(clip(text, longestText)), "  ", ` \u0020`)
}

func clip(text string, most int) string {
	if runes := []rune(text); len(runes) > most {
		return string(runes[:most]) + "…"
	}
	return text
}

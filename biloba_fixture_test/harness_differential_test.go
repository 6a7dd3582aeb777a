package biloba_fixture_test

import (
	"fmt"
	"slices"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

// oracleHead starts each document whose input is compared between the tracks.
const oracleHead = `<script src="/differential.js"></script><style>body { font: 16px/20px monospace; margin: 20px }</style>`

// playGesture does a gesture that is written as words, such as "Click #save shift 10,5", "DragTo #card #bin"
// or "ScrollWheel #pane 0,40". A selector such as "#frame/#save" leads into a frame.
func playGesture(view *biloba.Biloba, gesture string) {
	GinkgoHelper()
	words := strings.Fields(gesture)
	path := strings.Split(words[1], "/")
	for _, frame := range path[:len(path)-1] {
		view = view.Frame(frame)
	}
	args := []any{strings.ReplaceAll(path[len(path)-1], ">>>", " >>> ")}
	modifiers := map[string]biloba.InputOption{"shift": b.Shift(), "ctrl": b.Ctrl(), "alt": b.Alt(), "meta": b.Meta()}
	for _, word := range words[2:] {
		var x, y float64
		_, notPoint := fmt.Sscanf(word, "%f,%f", &x, &y)
		switch modifier, isModifier := modifiers[word]; {
		case isModifier:
			args = append(args, modifier)
		case notPoint != nil:
			args = append(args, word)
		case words[0] == "ScrollWheel":
			args = append(args, x, y)
		default:
			args = append(args, b.At(x, y))
		}
	}
	if words[0] == "ClickEach" {
		view.ClickEach(args[0])
		return
	}
	map[string]func(...any) OmegaMatcher{
		"Click": view.Click, "DblClick": view.DblClick, "RightClick": view.RightClick, "MiddleClick": view.MiddleClick,
		"Tap": view.Tap, "Hover": view.Hover, "ScrollWheel": view.ScrollWheel, "DragTo": view.DragTo,
	}[words[0]](args...)
}

// transcripts loads a page, does the gestures, and gives for each what the page and its frames saw of it.
func transcripts(view *biloba.Biloba, url string, gestures []string) (all [][]string) {
	GinkgoHelper()
	b.Navigate(url)
	documents := []*biloba.Biloba{b}
	for _, id := range b.GetPropertyForEach("iframe", "id") {
		documents = append(documents, b.Frame(fmt.Sprint("#", id)))
	}
	for _, gesture := range gestures {
		playGesture(view, gesture)
		var transcript []string
		for _, document := range documents {
			var lines []string
			document.RunAsync("takeLines()", &lines)
			transcript = append(transcript, lines...)
		}
		all = append(all, transcript)
	}
	return all
}

// expectSameOnBothTracks fails if a gesture gives other events or another state on the
// default track than with trusted input.
func expectSameOnBothTracks(html string, gestures []string) {
	GinkgoHelper()
	url := servePage(oracleHead + html)
	synthetic := transcripts(b, url, gestures)
	trusted := transcripts(b.Realistic(), url, gestures)
	var differences string
	for i, gesture := range gestures {
		if !slices.Equal(synthetic[i], trusted[i]) {
			differences += fmt.Sprintf("Gesture %d, %s:\n%s", i+1, gesture, lineDiff(trusted[i], synthetic[i]))
		}
	}
	if differences != "" {
		Fail(fmt.Sprintf("The tracks differ (- trusted, + default):\n%sPage: %s", differences, html))
	}
}

// lineDiff shows the lines that only one side has in full, and the others by their event's type.
func lineDiff(want, got []string) string {
	var out strings.Builder
	for len(want)+len(got) > 0 {
		switch {
		case len(want) > 0 && len(got) > 0 && want[0] == got[0]:
			fmt.Fprintln(&out, " ", strings.Fields(want[0])[0])
			want, got = want[1:], got[1:]
		case len(want) > 0 && (len(got) == 0 || !slices.Contains(got, want[0]) || slices.Contains(want, got[0])):
			fmt.Fprintln(&out, "-", want[0])
			want = want[1:]
		default:
			fmt.Fprintln(&out, "+", got[0])
			got = got[1:]
		}
	}
	return out.String()
}

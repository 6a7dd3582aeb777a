package outline

import (
	"slices"
	"strings"
	"unicode"

	"github.com/onsi/biloba/internal/text"
)

// accepts reports whether got has the role of l, and the name, value and states that l gives.
func (l *line) accepts(got *line) bool {
	if l.role != got.role || !nameMatches(l.name, got.name) || !textMatches(l.value, got.value) {
		return false
	}
	for state, value := range l.states {
		if got.states[state] != value {
			return false
		}
	}
	return true
}

// nameMatches is textMatches, but the wanted name may leave out the glyphs of an icon font.
func nameMatches(wanted, got *string) bool {
	if textMatches(wanted, got) {
		return true
	}
	isGap := func(r rune) bool { return r == ' ' || unicode.Is(unicode.Co, r) }
	return got != nil && *wanted != "" && *wanted == strings.Join(strings.FieldsFunc(*got, isGap), " ")
}

func textMatches(wanted, got *string) bool {
	if got == nil {
		return wanted == nil || *wanted == ""
	}
	return wanted == nil || *wanted == *got
}

// Contains reports whether the lines of part are in o, in order, each somewhere below its parent.
func (o Outline) Contains(part Outline) bool {
	return o.align(part, 0, len(part), 0, len(o)).missing == 0
}

// alignment says where a run of wanted lines is found.
type alignment struct {
	positions []position
	missing   int
	// next is the index after the last line that was used.
	next int
}

// position is the index (from) at which a wanted line was found, or else the range that was searched for it.
type position struct {
	found    bool
	from, to int
}

// align looks for the siblings in part[first:last], and the lines below them, in o[from:to].
// The earliest whole match is the best, since it leaves the most for the lines that follow.
func (o Outline) align(part Outline, first, last, from, to int) alignment {
	all := alignment{next: from}
	for w := first; w < last; w = part[w].end {
		var best *alignment
		at := position{from: all.next, to: to}
		for i := all.next; i < to && (best == nil || best.missing > 0); i++ {
			if !part[w].accepts(&o[i]) {
				continue
			}
			if below := o.align(part, w+1, part[w].end, i+1, o[i].end); best == nil || below.missing < best.missing {
				best, at = &below, position{found: true, from: i}
			}
			i = o[i].end - 1 // Skip the lines below this one: they contain only a part of what it does.
		}
		if best == nil {
			below := o.align(part, w+1, part[w].end, all.next, to)
			below.missing++
			best = &below
		}
		all.positions = append(append(all.positions, at), best.positions...)
		all.missing += best.missing
		all.next = best.next
	}
	return all
}

const (
	diffContext  = 2
	maxDiffLines = 40
	maxLineWidth = 200
)

// Diff lists the lines of part. One that o lacks is marked "-", and the most similar line of o is marked "+".
// If a missing line has no similar one, the first lines of o are appended.
func (o Outline) Diff(part Outline) string {
	positions := o.align(part, 0, len(part), 0, len(o)).positions
	used := map[int]bool{}
	for _, at := range positions {
		used[at.from] = used[at.from] || at.found
	}
	var lines []string
	unexplained := false
	for w, at := range positions {
		wanted := &part[w]
		if at.found {
			if slices.ContainsFunc(positions[max(0, w-diffContext):min(len(positions), w+diffContext+1)], func(p position) bool { return !p.found }) {
				lines = append(lines, "  "+wanted.at(wanted.depth))
			} else if len(lines) == 0 || lines[len(lines)-1] != "  …" {
				lines = append(lines, "  …")
			}
			continue
		}
		lines = append(lines, "- "+wanted.at(wanted.depth))
		if o.hasUnused(wanted, used) {
			lines[len(lines)-1] += "   (it is there, but in another order or under another line)"
			unexplained = true
		} else if near := o.nearest(wanted, at, used); near >= 0 {
			used[near] = true
			lines = append(lines, "+ "+o[near].at(wanted.depth))
		} else {
			unexplained = true
		}
	}
	lines = text.Few(lines, maxDiffLines)
	if unexplained {
		lines = append(lines, o.excerpt()...)
	}
	return strings.Join(lines, "\n")
}

func (o Outline) hasUnused(wanted *line, used map[int]bool) bool {
	for i := range o {
		if !used[i] && wanted.accepts(&o[i]) {
			return true
		}
	}
	return false
}

// nearest is the index of the most similar line in the range with the same role or name, or -1.
func (o Outline) nearest(wanted *line, within position, used map[int]bool) int {
	nearest, best := -1, -1.0
	for i := within.from; i < within.to; i++ {
		sameName := wanted.name != nil && textMatches(wanted.name, o[i].name)
		if used[i] || (o[i].role != wanted.role && !sameName) {
			continue
		}
		score := text.Overlap(wanted.source, o[i].source)
		if sameName {
			score++
		}
		if score > best {
			nearest, best = i, score
		}
	}
	return nearest
}

func (o Outline) excerpt() []string {
	if len(o) == 0 {
		return []string{"The outline is empty."}
	}
	lines := make([]string, len(o))
	for i := range o {
		lines[i] = o[i].at(o[i].depth + 1)
	}
	return append([]string{"The outline is:"}, text.Few(lines, maxDiffLines/2)...)
}

func (l *line) at(depth int) string {
	return strings.Repeat("  ", depth) + text.Clip(l.source, maxLineWidth)
}

package secret

import (
	"slices"
	"strings"
	"unicode/utf8"
)

// minLength is the length from which a secret is looked for inside other text.
const minLength = 4

// index finds spellings by their first bytes, so that a search takes one pass however many there are.
type index struct {
	// maybe has a bit for the hash of each key of byStart.
	maybe   *[1 << 14]uint64
	byStart map[uint32][]spelling
	// short are the secrets below minLength.
	short []*entry
}

func startOf(s string) uint32 {
	return uint32(fold[s[0]])<<24 | uint32(fold[s[1]])<<16 | uint32(fold[s[2]])<<8 | uint32(fold[s[3]])
}

func bitOf(start uint32) (word, mask uint64) {
	hash := start * 2654435761 >> 12
	return uint64(hash >> 6), 1 << (hash & 63)
}

func (x *index) add(e *entry) {
	if x.maybe == nil {
		x.maybe, x.byStart = new([1 << 14]uint64), map[uint32][]spelling{}
	}
	if len(e.value) < minLength {
		x.short = append(x.short, e)
		return
	}
	for _, s := range spellingsOf(e) {
		start := startOf(s.text)
		word, mask := bitOf(start)
		x.maybe[word] |= mask
		x.byStart[start] = append(x.byStart[start], s)
	}
}

type span struct{ from, to int }

// find lists the places of the secrets in s, without unescaping it.
func (x *index) find(s string, onlyDistinct bool) (spans []span) {
	for i := 0; i+minLength <= len(s); i++ {
		start := startOf(s[i : i+minLength])
		if word, mask := bitOf(start); x.maybe[word]&mask == 0 {
			continue
		}
		for _, spelt := range x.byStart[start] {
			if spelt.of.forgotten || onlyDistinct && !spelt.of.distinct {
				continue
			}
			if found, ok := spelt.at(s, i); ok {
				spans = append(spans, found)
			}
		}
	}
	for _, e := range x.short {
		for i := 0; !e.forgotten && !onlyDistinct; i++ {
			next := strings.Index(s[i:], e.value)
			if next < 0 {
				break
			}
			if i += next; fits(quoted, s[:i], s[i+len(e.value):]) {
				spans = append(spans, span{i, i + len(e.value)})
			}
		}
	}
	return spans
}

// at matches the spelling at an offset of s: all of it, or a beginning where the text has been cut short.
func (spelt spelling) at(s string, from int) (span, bool) {
	to := from
	for to < len(s) && to-from < len(spelt.text) && fold[s[to]] == fold[spelt.text[to-from]] {
		to++
	}
	if whole := to-from == len(spelt.text); whole && spelt.coded {
		if from > 0 && isAlnum(s[from-1]) {
			from--
		}
		if to < len(s) && isAlnum(s[to]) {
			to++
		}
		return span{from, to}, true
	} else if whole {
		return span{from, to}, fits(spelt.of.reach, s[:from], s[to:])
	}
	for to < len(s) && to > from && (!utf8.RuneStart(s[to]) || s[to-1] == '.') {
		to--
	}
	rest := s[to:]
	if strings.HasPrefix(rest, "%") { // The cut may be in an escape.
		rest = rest[1:]
		if rest != "" && isAlnum(rest[0]) {
			rest = rest[1:]
		}
	}
	cut := strings.HasPrefix(rest, "…") || strings.HasPrefix(rest, "...") && spelt.of.distinct
	return span{from, to}, cut && to-from >= minLength && spelt.of.reach == anywhere
}

// fits reports whether a secret of some reach is meant where it stands between two texts. One that could
// be ordinary text is not meant where it is the name of a tag, an attribute, a key or an element.
func fits(r reach, before, after string) bool {
	if r == anywhere {
		return true
	}
	if slices.ContainsFunc([]string{"<", "</", `"#`, `type="`, `id="`, `name="`}, func(lead string) bool { return strings.HasSuffix(before, lead) }) ||
		strings.HasPrefix(after, "=") || strings.HasPrefix(after, `":`) && (strings.HasSuffix(before, `{"`) || strings.HasSuffix(strings.TrimRight(before, "\" \n\t"), ",")) {
		return false
	}
	if r == word {
		return (before == "" || !isAlnum(before[len(before)-1])) && (after == "" || !isAlnum(after[0]))
	}
	ends := after == "" || after[0] == '\n'
	return before != "" && after != "" && isQuote(after[0]) && before[len(before)-1] == after[0] ||
		ends && (strings.HasSuffix(before, "<string>: ") || strings.HasSuffix(before, `": `)) || // As Gomega and outlines print a value.
		strings.HasSuffix(before, ":") && strings.HasPrefix(after, "@") ||
		strings.HasSuffix(before, "=") && kindOf(before) == password && (ends || strings.IndexByte("&\" ", after[0]) >= 0)
}

// replace puts Redacted in place of each secret in s, however it is escaped.
func (v *Vault) replace(s string, onlyDistinct bool) string {
	v.mu.Lock()
	defer v.mu.Unlock()
	if len(v.entries) == 0 {
		return s
	}
	for _, e := range v.unindexed {
		if !e.forgotten {
			v.index.add(e)
		}
	}
	v.unindexed = nil
	spans := v.index.findEscaped(s, onlyDistinct, maxLayers)
	if len(spans) == 0 {
		return s
	}
	slices.SortFunc(spans, func(a, b span) int { return a.from - b.from })
	var out strings.Builder
	done := 0
	for i, found := range spans {
		if i == 0 || found.from > done { // Otherwise it overlaps or adjoins the one before.
			out.WriteString(s[done:found.from] + Redacted)
		}
		done = max(done, found.to)
	}
	return out.String() + s[done:]
}

func (x *index) findEscaped(s string, onlyDistinct bool, layers int) []span {
	spans := x.find(s, onlyDistinct)
	if plain, shifts := unescape(s, true); len(shifts) > 0 && layers > 0 {
		for _, found := range x.findEscaped(plain, onlyDistinct, layers-1) {
			spans = append(spans, span{original(found.from, shifts), original(found.to, shifts)})
		}
	}
	return spans
}

// Package outline reads the text that js/ondemand/outline.js writes, and finds one outline within another.
package outline

import (
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/onsi/biloba/internal/text"
)

// Outline is a tree of lines, in the order of the text.
type Outline []line

type line struct {
	source string
	role   string
	// name and value are nil where the line gives none.
	name, value *string
	states      map[string]string
	depth       int
	// end is the index after the last line below this one.
	end int
}

// Parse reads an outline. Its lines may share any indentation, and each may begin with "- ".
func Parse(source string) (Outline, error) {
	var o Outline
	var indents []string // of the previous line and its ancestors, outermost first
	source = strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(strings.TrimPrefix(source, "\ufeff"))
	for n, raw := range strings.Split(source, "\n") {
		content := strings.TrimSpace(raw)
		if content == "" {
			continue
		}
		l, err := parseLine(content)
		if err == nil {
			indents, err = nest(indents, raw[:strings.Index(raw, content)])
		}
		if err != nil {
			return nil, fmt.Errorf("line %d, `%s`: %w", n+1, text.Clip(content, 120), err)
		}
		l.depth = len(indents) - 1
		o = append(o, l)
	}
	for i := len(o) - 1; i >= 0; i-- {
		end := i + 1
		for end < len(o) && o[end].depth > o[i].depth {
			end = o[end].end
		}
		o[i].end = end
	}
	return o, nil
}

// nest takes the indentations of the previous line and its ancestors, and returns those of a line that has indent.
func nest(open []string, indent string) ([]string, error) {
	for i, outer := range open {
		if outer == indent {
			return open[:i+1], nil
		}
	}
	if len(open) > 0 && !strings.HasPrefix(indent, open[len(open)-1]) {
		return nil, errors.New("its indentation lines up with no line above it. Check for a mix of tabs and spaces")
	}
	return append(open, indent), nil
}

const quoted = `"(?:[^"\\]|\\.)*"`

var (
	lineForm  = regexp.MustCompile(`^([a-z][a-z-]*)\s*(` + quoted + `)?((?:\s*\[[^\[\]]*\])*)\s*(?::\s*(` + quoted + `)?)?$`)
	stateForm = regexp.MustCompile(`^(?:level=[1-9]\d*|(?:checked|pressed)=mixed|(?:checked|disabled|expanded|pressed|selected)(?:=true|=false)?)$`)
	invisible = strings.NewReplacer("\u00ad", "", "\u200b", "", "\u2060", "", "\ufeff", "")
)

func parseLine(content string) (l line, err error) {
	l.source = strings.TrimSpace(strings.TrimPrefix(content, "- "))
	parts := lineForm.FindStringSubmatch(l.source)
	if parts == nil {
		return l, errors.New(`a line is role "name" [state]: "value", where all but the role is optional. Plain text is text "…"`)
	}
	l.role = parts[1]
	if l.name, err = unquote(parts[2]); err != nil {
		return l, err
	}
	if l.name != nil {
		*l.name = norm.NFC.String(strings.Join(strings.Fields(invisible.Replace(*l.name)), " "))
	}
	if l.value, err = unquote(parts[4]); err != nil {
		return l, err
	}
	l.states = map[string]string{}
	for _, state := range strings.FieldsFunc(parts[3], func(r rune) bool { return strings.ContainsRune("[], \t", r) }) {
		if !stateForm.MatchString(state) {
			return l, fmt.Errorf("[%s] is not a state. The states are checked, disabled, expanded, pressed, selected and level=N", state)
		}
		switch name, value, given := strings.Cut(state, "="); {
		case !given:
			l.states[name] = "true"
		case value == "false":
			l.states[name] = "" // as for a line without the state
		default:
			l.states[name] = value
		}
	}
	return l, nil
}

func unquote(literal string) (*string, error) {
	if literal == "" {
		return nil, nil
	}
	var s string
	if json.Unmarshal([]byte(strings.ReplaceAll(literal, "\t", `\t`)), &s) != nil {
		return nil, errors.New(`quoted text takes the escapes of JSON, such as \" and \\`)
	}
	return &s, nil
}

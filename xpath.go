package biloba

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// XPath is an XPath 1.0 query, usable wherever a selector is. Its methods return a longer query and
// leave the receiver alone, so a partial query can be kept and extended in several ways. Values are
// quoted for you and may hold any character.
//
// After a step to ancestors or preceding siblings, a call on one element uses the nearest match. Calls
// on all matches have them in document order.
type XPath string

// XPath starts a query: any element without an argument, the elements of a tag ("div"), or the
// element with an id ("#main"). A full expression, one that starts with "/", "." or "(", is kept as
// it is. Several arguments are successive steps.
func (b *Biloba) XPath(path ...string) XPath { return xpathStart("//", path) }

// RelativeXPath starts a query at the children of the current element, for [XPath.WithChildMatching].
// It takes the same arguments as [Biloba.XPath].
func (b *Biloba) RelativeXPath(path ...string) XPath { return xpathStart("./", path) }

// XPredicate starts a condition for [XPath.And], [XPath.Or] and [XPath.Not].
func (b *Biloba) XPredicate() XPath { return "" }

// String returns the query.
func (x XPath) String() string { return string(x) }

// HasAttr keeps the elements that have the attribute, whatever its value.
func (x XPath) HasAttr(name string) XPath { return x.where(xpathAttr(name)) }

// WithAttr keeps the elements whose attribute equals value.
func (x XPath) WithAttr(name, value string) XPath {
	return x.where(xpathAttr(name) + "=" + xpathLiteral(value))
}

// WithAttrStartsWith keeps the elements whose attribute starts with prefix.
func (x XPath) WithAttrStartsWith(name, prefix string) XPath {
	return x.where(xpathCall("starts-with", xpathAttr(name), prefix))
}

// WithAttrContains keeps the elements whose attribute contains part.
func (x XPath) WithAttrContains(name, part string) XPath {
	return x.where(xpathCall("contains", xpathAttr(name), part))
}

// WithID keeps the elements with this id.
func (x XPath) WithID(id string) XPath { return x.WithAttr("id", id) }

// WithClass keeps the elements that have class among their classes.
func (x XPath) WithClass(class string) XPath {
	return x.where(xpathCall("contains", "concat(' ',normalize-space(@class),' ')", " "+class+" "))
}

// WithText keeps the elements that have a text node of their own equal to text, white space included.
func (x XPath) WithText(text string) XPath { return x.where("text()=" + xpathLiteral(text)) }

// WithTextStartsWith keeps the elements whose first text node starts with prefix.
func (x XPath) WithTextStartsWith(prefix string) XPath {
	return x.where(xpathCall("starts-with", "text()", prefix))
}

// WithTextContains keeps the elements that have a text node of their own containing part.
func (x XPath) WithTextContains(part string) XPath {
	return x.where("text()[" + xpathCall("contains", ".", part) + "]")
}

// WithChildMatching keeps the elements for which child, built with [Biloba.RelativeXPath], finds something.
func (x XPath) WithChildMatching(child XPath) XPath { return x.where(child.condition()) }

// Not keeps the elements that do not satisfy predicate, built with [Biloba.XPredicate].
func (x XPath) Not(predicate XPath) XPath { return x.where("not(" + predicate.condition() + ")") }

// And keeps the elements that satisfy all the predicates, each built with [Biloba.XPredicate].
func (x XPath) And(predicates ...XPath) XPath {
	return x.where(xpathJoin(xpathConditions(predicates), "and", "true()"))
}

// Or keeps the elements that satisfy at least one of the predicates, each built with [Biloba.XPredicate].
func (x XPath) Or(predicates ...XPath) XPath {
	return x.where(xpathJoin(xpathConditions(predicates), "or", "false()"))
}

// Child moves to the children, optionally only those of one tag.
func (x XPath) Child(tag ...string) XPath { return x.step("/", tag) }

// Descendant moves to the descendants with "//", so a position after it counts within each parent.
func (x XPath) Descendant(tag ...string) XPath { return x.step("//", tag) }

// DescendantNotSelf moves along the descendant axis, so a position after it counts over the whole subtree.
func (x XPath) DescendantNotSelf(tag ...string) XPath { return x.step("/descendant::", tag) }

// Parent moves to the parent element.
func (x XPath) Parent() XPath { return x.step("/parent::", nil) }

// Ancestor moves to the element itself and its ancestors. Positions count outwards.
func (x XPath) Ancestor(tag ...string) XPath { return x.step("/ancestor-or-self::", tag) }

// AncestorNotSelf moves to the ancestors. Positions count outwards.
func (x XPath) AncestorNotSelf(tag ...string) XPath { return x.step("/ancestor::", tag) }

// FollowingSibling moves to the later siblings.
func (x XPath) FollowingSibling(tag ...string) XPath { return x.step("/following-sibling::", tag) }

// PrecedingSibling moves to the earlier siblings. Positions count backwards, so First is the nearest.
func (x XPath) PrecedingSibling(tag ...string) XPath { return x.step("/preceding-sibling::", tag) }

// First is Nth(1).
func (x XPath) First() XPath { return x.Nth(1) }

// Nth keeps the nth match of the current step, counting from 1. XPath("li").Nth(2) is the second item
// of every list; XPath("(//li)").Nth(2) is the second item of the page.
func (x XPath) Nth(n int) XPath { return x.where(strconv.Itoa(n)) }

// Last keeps the last match of the current step. See [XPath.Nth].
func (x XPath) Last() XPath { return x.where("last()") }

func (x XPath) where(condition string) XPath { return x + XPath("["+condition+"]") }

func (x XPath) step(axis string, tag []string) XPath {
	if x == "" || x[0] == '[' {
		x = "self::*" + x // a bare predicate has no step to move from
	}
	return x + XPath(axis+xpathSteps(tag))
}

// condition turns x into a boolean expression: "[a][b]" becomes "(a) and (b)", and a path stays a path.
func (x XPath) condition() string {
	if x != "" && x[0] != '[' {
		return string(x)
	}
	var parts []string
	var quote rune
	depth, start := 0, 0
	for i, c := range x {
		switch {
		case quote != 0:
			if c == quote {
				quote = 0
			}
		case c == '\'' || c == '"':
			quote = c
		case c == '[':
			if depth++; depth == 1 {
				start = i + 1
			}
		case c == ']':
			if depth--; depth == 0 {
				parts = append(parts, xpathBoolean(string(x[start:i])))
			}
		}
	}
	if depth != 0 {
		return string(x) // malformed: let the browser say so
	}
	return xpathJoin(parts, "and", "true()")
}

// xpathBoolean spells a position out, since a number means a position only when alone in its brackets.
func xpathBoolean(predicate string) string {
	if _, err := strconv.Atoi(predicate); err == nil || predicate == "last()" {
		return "position()=" + predicate
	}
	return predicate
}

func xpathConditions(predicates []XPath) []string {
	conditions := make([]string, len(predicates))
	for i, predicate := range predicates {
		conditions[i] = predicate.condition()
	}
	return conditions
}

func xpathJoin(conditions []string, operator, empty string) string {
	switch len(conditions) {
	case 0:
		return empty
	case 1:
		return conditions[0]
	}
	return "(" + strings.Join(conditions, ") "+operator+" (") + ")"
}

var (
	xpathFullExpression = regexp.MustCompile(`^\s*(/|\(|\.$|\.[./]|id\s*\()`)
	xpathPlainName      = regexp.MustCompile(`^[A-Za-z_][\w.-]*$`)

	// In an HTML document a bare name only finds HTML elements, so these are found by local name.
	xpathSVGTags = strings.Fields(`svg g defs symbol use path rect circle ellipse line polyline polygon
		text tspan textPath image foreignObject marker mask pattern clipPath linearGradient radialGradient`)
)

func xpathStart(prefix string, path []string) XPath {
	steps := xpathSteps(path)
	if xpathFullExpression.MatchString(steps) {
		return XPath(steps)
	}
	return XPath(prefix + steps)
}

func xpathSteps(path []string) string {
	if len(path) == 0 {
		return "*"
	}
	steps := make([]string, len(path))
	for i, step := range path {
		switch {
		case step == "":
			step = "*"
		case step[0] == '#' && xpathPlainName.MatchString(step[1:]):
			step = string(XPath("*").WithID(step[1:]))
		case slices.Contains(xpathSVGTags, step):
			step = "*[local-name()=" + xpathLiteral(step) + "]"
		}
		steps[i] = step
	}
	return strings.Join(steps, "/")
}

// xpathAttr also reaches names such as "x-on:click" and "@click", which are not XPath names.
func xpathAttr(name string) string {
	if name == "*" || xpathPlainName.MatchString(name) {
		return "@" + name
	}
	return "@*[name()=" + xpathLiteral(name) + "]"
}

func xpathCall(function, subject, value string) string {
	return function + "(" + subject + "," + xpathLiteral(value) + ")"
}

// xpathLiteral quotes s. XPath 1.0 has no escapes, so a value with both kinds of quote is built with concat.
func xpathLiteral(s string) string {
	switch {
	case !strings.Contains(s, "'"):
		return "'" + s + "'"
	case !strings.Contains(s, `"`):
		return `"` + s + `"`
	}
	return "concat('" + strings.ReplaceAll(s, "'", `',"'",'`) + "')"
}

package openapi

import (
	"fmt"
	"strconv"

	"github.com/onsi/biloba/internal/text"
)

// node is a value in a description's file, which knows its line. Its methods for reading accept nil,
// which stands for a field that is missing.
type node struct {
	kind nodeKind
	// text is a scalar as it was written, and scalar is its value: a string, bool, json.Number or nil.
	text   string
	scalar any
	// keys are an object's, in the file's order.
	keys   []string
	fields map[string]*node
	items  []*node

	parent *node
	file   *file
	line   int
	// size counts the values in the node, with YAML's aliases expanded.
	size int
}

type nodeKind string

const (
	objectKind  nodeKind = "an object"
	listKind    nodeKind = "a list"
	stringKind  nodeKind = "a string"
	numberKind  nodeKind = "a number"
	booleanKind nodeKind = "true or false"
	nullKind    nodeKind = "empty"
)

func (n *node) is(kind nodeKind) bool { return n != nil && n.kind == kind }

// get gives an object's field.
func (n *node) get(key string) *node {
	if n == nil {
		return nil
	}
	return n.fields[key]
}

// child gives a field, or an item by its index.
func (n *node) child(token string) *node {
	if i, err := strconv.Atoi(token); err == nil && i >= 0 && i < len(n.list()) {
		return n.items[i]
	}
	return n.get(token)
}

func (n *node) names() []string {
	if n == nil {
		return nil
	}
	return n.keys
}

func (n *node) list() []*node {
	if n == nil {
		return nil
	}
	return n.items
}

// string gives any scalar as text, since people leave versions and names such as 3.1 unquoted.
func (n *node) string() string {
	if n == nil || n.kind == nullKind {
		return ""
	}
	return n.text
}

func (n *node) isTrue() bool { return n != nil && n.scalar == true }

func (n *node) set(key string, value *node) {
	if n.fields[key] == nil {
		n.keys = append(n.keys, key)
	}
	n.fields[key] = value
	n.size += value.size
}

func (n *node) add(item *node) {
	n.items = append(n.items, item)
	n.size += item.size
}

// value gives the node as encoding/json would decode it with UseNumber.
func (n *node) value() any {
	switch n.kind {
	case objectKind:
		fields := make(map[string]any, len(n.keys))
		for key, field := range n.fields {
			fields[key] = field.value()
		}
		return fields
	case listKind:
		items := make([]any, len(n.items))
		for i, item := range n.items {
			items[i] = item.value()
		}
		return items
	default:
		return n.scalar
	}
}

func (n *node) errorf(format string, args ...any) error {
	return n.file.errorf(n.line, format, args...)
}

// quote makes text from a file or a page short, and keeps it on one line.
func quote(s string) string { return fmt.Sprintf("%q", text.Clip(s, 120)) }

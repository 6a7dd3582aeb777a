package openapi

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"go.yaml.in/yaml/v4"

	"github.com/onsi/biloba/internal/text"
)

const (
	// maxFileSize bounds each file of a description.
	maxFileSize = 32 << 20
	// maxAliased bounds the values that a file's aliases stand for.
	maxAliased = 1_000_000
	maxNesting = 500
)

// file is one YAML or JSON file of a description.
type file struct {
	path string
	root *node
	// named has the schemas that have an $id, and under "#name" those that have an anchor.
	named map[string]*node
}

func (f *file) errorf(line int, format string, args ...any) error {
	return fmt.Errorf("%s, line %d: %s", f.path, line, fmt.Sprintf(format, args...))
}

// readFile parses a file by what it holds, whatever its name.
func readFile(path string) (*file, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return nil, fmt.Errorf("%s is not a regular file", path)
	case info.Size() > maxFileSize:
		return nil, fmt.Errorf("%s is too large: it has %d bytes, and the limit is %d MiB", path, info.Size(), maxFileSize>>20)
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	f := &file{path: path, named: map[string]*node{}}
	if data, err = f.decode(data); err != nil {
		return nil, err
	}
	namedJSON := strings.EqualFold(filepath.Ext(path), ".json")
	if start := bytes.TrimSpace(data); len(start) == 0 || start[0] != '{' && !namedJSON {
		return f, f.parseYAML(data)
	}
	err = f.parseJSON(data)
	if err != nil && (!namedJSON || !bytes.Contains(data, []byte(`":`))) && f.parseYAML(data) == nil {
		return f, nil // YAML can begin with a brace, or have the wrong name.
	}
	return f, err
}

// decode gives UTF-8 with no byte-order mark, and with line feeds.
func (f *file) decode(data []byte) ([]byte, error) {
	data, err := text.ToUTF8(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", f.path, err)
	}
	data = bytes.ReplaceAll(bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n"))
	number := 0
	for line := range bytes.Lines(data) {
		if number++; !utf8.Valid(line) || bytes.IndexByte(line, 0) >= 0 {
			return nil, f.errorf(number, "this is neither UTF-8 nor UTF-16 text. Save the file as UTF-8")
		}
	}
	return data, nil
}

func (f *file) newNode(parent *node, line int) *node {
	return &node{parent: parent, file: f, line: line, size: 1}
}

// index notes the names by which a $ref can find an object.
func (f *file) index(n *node) {
	for key, prefix := range map[string]string{"$id": "", "$anchor": "#", "$dynamicAnchor": "#"} {
		if name := n.get(key); name.is(stringKind) {
			f.named[prefix+strings.TrimSuffix(name.text, "#")] = n
		}
	}
}

// parseJSON is needed because YAML parsers refuse some JSON, such as an escaped emoji.
func (f *file) parseJSON(data []byte) error {
	if err := json.Unmarshal(data, new(json.RawMessage)); err != nil {
		offset := len(data)
		if syntax := (*json.SyntaxError)(nil); errors.As(err, &syntax) {
			offset = max(int(syntax.Offset)-1, 0)
		}
		return f.errorf(1+bytes.Count(data[:offset], []byte("\n")), "%s", err)
	}
	r := &jsonReader{file: f, data: data, tokens: json.NewDecoder(bytes.NewReader(data)), line: 1}
	r.tokens.UseNumber()
	var err error
	f.root, err = r.read(nil, 0)
	return err
}

// jsonReader reads JSON that is known to be well formed.
type jsonReader struct {
	file   *file
	data   []byte
	tokens *json.Decoder
	// line is the one that has offset in it.
	line, offset int
}

func (r *jsonReader) next() json.Token {
	token, _ := r.tokens.Token()
	end := int(r.tokens.InputOffset())
	r.line += bytes.Count(r.data[r.offset:end], []byte("\n"))
	r.offset = end
	return token
}

func (r *jsonReader) read(parent *node, depth int) (*node, error) {
	token := r.next()
	n := r.file.newNode(parent, r.line)
	if depth > maxNesting {
		return nil, n.errorf("values are nested more than %d deep", maxNesting)
	}
	if _, opens := token.(json.Delim); !opens {
		n.setScalar(token, fmt.Sprint(token))
		return n, nil
	}
	if n.kind = listKind; token == json.Delim('{') {
		n.kind, n.fields = objectKind, map[string]*node{}
	}
	for r.tokens.More() {
		var key string
		if n.kind == objectKind {
			if key, _ = r.next().(string); n.get(key) != nil {
				return nil, r.file.errorf(r.line, "the key %s appears twice", quote(key))
			}
		}
		child, err := r.read(n, depth+1)
		if err != nil {
			return nil, err
		}
		if n.kind == objectKind {
			n.set(key, child)
		} else {
			n.add(child)
		}
	}
	r.next()
	r.file.index(n)
	return n, nil
}

func (n *node) setScalar(value any, text string) {
	n.scalar, n.text = value, text
	switch value.(type) {
	case nil:
		n.kind = nullKind
	case bool:
		n.kind = booleanKind
	case json.Number:
		n.kind = numberKind
	default:
		n.kind = stringKind
	}
}

func (f *file) parseYAML(data []byte) error {
	documents := yaml.NewDecoder(bytes.NewReader(data))
	var first *yaml.Node
	for {
		var document yaml.Node
		err := documents.Decode(&document)
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return f.yamlError(err, data)
		}
		if len(document.Content) == 0 || document.Content[0].ShortTag() == "!!null" {
			continue
		}
		if first != nil {
			return f.errorf(document.Line, "a second YAML document begins here, and a description has only one")
		}
		first = document.Content[0]
	}
	if first == nil {
		return fmt.Errorf("%s is empty", f.path)
	}
	var err error
	f.root, err = (&yamlReader{file: f, anchored: map[*yaml.Node]*node{}}).read(first, nil, 0)
	return err
}

func (f *file) yamlError(err error, data []byte) error {
	var failure *yaml.LoadError
	if !errors.As(err, &failure) {
		return fmt.Errorf("%s: %w", f.path, err)
	}
	line, message := failure.Mark.Line, failure.Message
	if line == 0 { // A character that YAML forbids is found before lines are counted.
		line = 1 + bytes.Count(data[:min(failure.Mark.Index, len(data))], []byte("\n"))
	}
	if begun := failure.ContextMark.Line; begun != 0 && begun != line {
		message += fmt.Sprintf(" (%s that begins on line %d)", failure.ContextMsg, begun)
	}
	if lines := strings.Split(string(data), "\n"); line <= len(lines) { // Quoted, a tab or an odd space shows.
		message += ": " + quote(lines[line-1])
	}
	return f.errorf(line, "%s", message)
}

type yamlReader struct {
	file *file
	// anchored has the finished nodes that an alias can stand for.
	anchored map[*yaml.Node]*node
	aliased  int
}

func (r *yamlReader) read(y *yaml.Node, parent *node, depth int) (*node, error) {
	n := r.file.newNode(parent, y.Line)
	if depth > maxNesting {
		return nil, n.errorf("values are nested more than %d deep", maxNesting)
	}
	switch y.Kind {
	case yaml.AliasNode:
		target := r.anchored[y.Alias]
		if target == nil {
			return nil, n.errorf("the alias %s is inside its own anchor. Use a $ref", quote(y.Value))
		}
		if r.aliased += target.size; r.aliased > maxAliased {
			return nil, n.errorf("the file's aliases expand to more than %d values", maxAliased)
		}
		return target, nil
	case yaml.MappingNode:
		if err := r.readFields(y, n, depth); err != nil {
			return nil, err
		}
	case yaml.SequenceNode:
		n.kind = listKind
		for _, item := range y.Content {
			child, err := r.read(item, n, depth+1)
			if err != nil {
				return nil, err
			}
			n.add(child)
		}
	default:
		n.setScalar(yamlScalar(y), y.Value)
	}
	if y.Anchor != "" {
		r.anchored[y] = n
	}
	return n, nil
}

func (r *yamlReader) readFields(y *yaml.Node, n *node, depth int) error {
	n.kind, n.fields = objectKind, map[string]*node{}
	var merged []*node
	for pair := range slices.Chunk(y.Content, 2) {
		key, err := r.read(pair[0], n, depth+1)
		if err != nil {
			return err
		}
		value, err := r.read(pair[1], n, depth+1)
		switch {
		case err != nil:
			return err
		case key.is(objectKind) || key.is(listKind):
			return key.errorf("a key cannot be %s", key.kind)
		case pair[0].ShortTag() == "!!merge":
			merged = append(append(merged, value), value.list()...)
		case n.get(key.text) != nil:
			return key.errorf("the key %s appears twice", quote(key.text))
		default:
			n.set(key.text, value)
		}
	}
	for _, other := range merged {
		for _, key := range other.names() {
			if n.get(key) == nil {
				n.set(key, other.get(key))
			}
		}
	}
	r.file.index(n)
	return nil
}

// yamlScalar gives a scalar as JSON has it. A date stays a string.
func yamlScalar(y *yaml.Node) any {
	var value any
	tag := y.ShortTag()
	if !slices.Contains([]string{"!!null", "!!bool", "!!int", "!!float"}, tag) || y.Decode(&value) != nil {
		return y.Value
	}
	switch number, isFloat := value.(float64); {
	case tag == "!!null" || tag == "!!bool":
		return value
	case isFloat && (math.IsInf(number, 0) || math.IsNaN(number)):
		return y.Value
	case json.Valid([]byte(y.Value)):
		return json.Number(y.Value)
	}
	return json.Number(fmt.Sprint(value))
}

package coverage

import (
	"bytes"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/url"
	"strings"

	"github.com/go-sourcemap/sourcemap"
)

// maxMapSize is the size in bytes of the largest source map that is read.
const maxMapSize = 64 << 20

var errHugeMap = fmt.Errorf("it is larger than %d MiB", maxMapSize>>20)

func readMap(r io.Reader) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(r, maxMapSize+1))
	if len(data) > maxMapSize {
		return nil, errHugeMap
	}
	return data, err
}

func readDataURL(address string) ([]byte, error) {
	kind, data, _ := strings.Cut(address, ",")
	if unescaped, err := url.PathUnescape(data); err == nil {
		data = unescaped
	}
	if strings.HasSuffix(kind, ";base64") {
		return readMap(base64.NewDecoder(base64.RawStdEncoding, strings.NewReader(strings.TrimRight(data, "="))))
	}
	return readMap(strings.NewReader(data))
}

// section is an ordinary source map, and the place in the script from which it holds.
type section struct {
	line, column int
	// consumer is nil if the section maps nothing.
	consumer *sourcemap.Consumer
}

// maxNesting is how deep index maps may be within each other.
const maxNesting = 4

// parseSections takes an index map apart itself, since the library applies a section's column to all its lines.
func parseSections(data []byte, line, column, depth int) (sections []section, err error) {
	var m struct {
		Mappings *string
		Sections []struct {
			Offset struct{ Line, Column int }
			Map    json.RawMessage
		}
	}
	switch err := json.Unmarshal(data, &m); {
	case err != nil:
		return nil, fmt.Errorf("it is not a source map: %w", err)
	case m.Sections == nil && m.Mappings == nil || depth > maxNesting:
		return nil, errors.New("it has no mappings")
	case m.Sections == nil && *m.Mappings == "":
		return []section{{line, column, nil}}, nil
	case m.Sections == nil:
		consumer, err := sourcemap.Parse("", data)
		if err != nil {
			return nil, fmt.Errorf("it cannot be decoded: %w", err)
		}
		return []section{{line, column, consumer}}, nil
	}
	for _, s := range m.Sections {
		if s.Offset.Line == 0 {
			s.Offset.Column += column
		}
		inner, err := parseSections(s.Map, line+s.Offset.Line, s.Offset.Column, depth+1)
		if err != nil {
			return nil, err
		}
		sections = append(sections, inner...)
	}
	return sections, nil
}

// origin is a place in an original file. Its line is from 1.
type origin struct {
	consumer     *sourcemap.Consumer
	source       string
	line, column int
}

// eachOrigin calls visit for each token of a script with which a mapping begins, unless that is a closing bracket.
func eachOrigin(script string, sourceMap []byte, visit func(offset int, from origin)) (err error) {
	sourceMap = bytes.TrimPrefix(sourceMap, []byte("\uFEFF"))
	if bytes.HasPrefix(sourceMap, []byte(")]}")) { // A guard against being run as a script.
		_, sourceMap, _ = bytes.Cut(sourceMap, []byte("\n"))
	}
	defer func() {
		if recover() != nil { // The library does not check its indexes.
			err = errors.New("its mappings refer to a source or a name that it does not have")
		}
	}()
	rest, err := parseSections(sourceMap, 0, 0, 0)
	if err != nil {
		return err
	}
	var s section
	var last origin
	for t := range tokens(script) {
		for len(rest) > 0 && (rest[0].line < t.line || rest[0].line == t.line && rest[0].column <= t.column) {
			s, rest = rest[0], rest[1:]
		}
		if s.consumer == nil {
			continue
		}
		if t.line == s.line {
			t.column -= s.column
		}
		from := origin{consumer: s.consumer}
		from.source, _, from.line, from.column, _ = s.consumer.Source(t.line-s.line+1, t.column)
		if from.source == "" || from.line < 1 || from == last {
			continue
		}
		if last = from; !t.closes {
			visit(t.offset, from)
		}
	}
	return nil
}

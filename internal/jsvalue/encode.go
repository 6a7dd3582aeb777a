package jsvalue

import (
	"bytes"
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// Bytes takes a string or a []byte as it is, and encodes any other value as JSON.
func Bytes(value any) ([]byte, error) {
	switch v := value.(type) {
	case string:
		return []byte(v), nil
	case []byte:
		return v, nil
	}
	return json.Marshal(value)
}

// Quote gives s as a JSON string, which is also a JavaScript string literal.
func Quote(s string) string {
	quoted, _ := json.Marshal(s) // A string always encodes.
	return string(quoted)
}

// Call gives a script that calls function, a JavaScript expression, with args encoded as JSON.
// If an argument cannot be encoded, the script throws an error that says which and why.
func Call(function string, args ...any) string {
	sources := make([]string, len(args))
	for i, arg := range args {
		encoded, err := json.Marshal(arg)
		if err != nil {
			message := fmt.Sprintf("JSFunc.Invoke cannot encode argument %d (%T) as JSON: %v", i+1, arg, err)
			return "(() => { throw new TypeError(" + Quote(message) + ") })()"
		}
		sources[i] = jsonToSource(string(encoded))
	}
	return parenthesize(function) + "(...[" + strings.Join(sources, ",") + "])"
}

// expressionMark opens the JSON string "JSVar:…" with its J escaped. encoding/json never escapes a
// letter, and keeps what a marshaler wrote, so no ordinary Go string encodes to this.
const expressionMark = `"\u004aSVar:`

// MarshalExpression encodes a JavaScript expression as a marked JSON string, which Call turns back
// into code wherever it occurs among the arguments.
func MarshalExpression(expression string) []byte {
	return []byte(expressionMark + Quote(expression)[1:])
}

// HoldsExpression reports whether any of the arguments holds, at any depth, a value that encodes
// itself with MarshalExpression.
func HoldsExpression(args []any) bool {
	return slices.ContainsFunc(args, func(arg any) bool {
		if _, isText := arg.(string); isText {
			return false
		}
		encoded, _ := json.Marshal(arg) // Sending the argument reports the error.
		return bytes.Contains(encoded, []byte(expressionMark))
	})
}

const jsonProtoKey = `"__proto__":`

var jsonStringOrKey = regexp.MustCompile(`"(?:[^"\\]|\\.)*":?`)

// jsonToSource turns compact JSON into a JavaScript expression of the same meaning.
func jsonToSource(encoded string) string {
	if !strings.Contains(encoded, expressionMark) && !strings.Contains(encoded, jsonProtoKey) {
		return encoded
	}
	return jsonStringOrKey.ReplaceAllStringFunc(encoded, func(token string) string {
		if token == jsonProtoKey {
			return `["__proto__"]:` // Written plainly, this key would set the object's prototype.
		}
		var expr string
		rest, marked := strings.CutPrefix(token, expressionMark)
		if !marked || json.Unmarshal([]byte(`"`+rest), &expr) != nil {
			return token
		}
		// Parentheses keep a comma or a comment from changing the list around the expression.
		if strings.ContainsAny(expr, ",;/") || strings.TrimSpace(expr) == "" {
			return parenthesize(expr)
		}
		return expr
	})
}

// parenthesize wraps an expression that may end in a semicolon or a line comment.
func parenthesize(expr string) string {
	expr = strings.TrimRight(expr, "; \t\r\n")
	if strings.Contains(expr[strings.LastIndex(expr, "\n")+1:], "//") {
		expr += "\n"
	}
	return "(" + expr + ")"
}

package biloba

import (
	"bytes"
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// JSFunc is JavaScript that evaluates to a function, such as "console.log" or "(a, b) => a + b".
type JSFunc string

// JSVar is a JavaScript expression among the arguments of [JSFunc.Invoke]. The page evaluates it.
type JSVar string

// JSFunc wraps a script that evaluates to a function, so that it can be called with Go values.
func (b *Biloba) JSFunc(script string) JSFunc { return JSFunc(script) }

// JSVar marks expr as JavaScript rather than as a string. It works at any depth in the arguments of
// [JSFunc.Invoke]: in slices, map values and struct fields.
func (b *Biloba) JSVar(expr string) JSVar { return JSVar(expr) }

// Invoke returns a script that calls the function with args encoded as JSON, for Run or EvaluateTo.
// If an argument cannot be encoded, the script throws an error that says which and why.
func (f JSFunc) Invoke(args ...any) string {
	sources := make([]string, len(args))
	for i, arg := range args {
		encoded, err := json.Marshal(arg)
		if err != nil {
			message := fmt.Sprintf("JSFunc.Invoke cannot encode argument %d (%T) as JSON: %v", i+1, arg, err)
			return "(() => { throw new TypeError(" + jsonQuote(message) + ") })()"
		}
		sources[i] = jsonToSource(string(encoded))
	}
	return jsParenthesize(string(f)) + "(...[" + strings.Join(sources, ",") + "])"
}

// jsVarMark opens the JSON string "JSVar:…" with its J escaped. encoding/json never escapes a letter
// and keeps what a marshaler wrote, so no Go string encodes to this.
const jsVarMark = `"\u004aSVar:`

// MarshalJSON encodes v in a form that [JSFunc.Invoke] turns back into code.
func (v JSVar) MarshalJSON() ([]byte, error) {
	return []byte(jsVarMark + jsonQuote(string(v))[1:]), nil
}

const jsonProtoKey = `"__proto__":`

var jsonStringOrKey = regexp.MustCompile(`"(?:[^"\\]|\\.)*":?`)

// jsonToSource turns compact JSON into a JavaScript expression of the same meaning.
func jsonToSource(encoded string) string {
	if !strings.Contains(encoded, jsVarMark) && !strings.Contains(encoded, jsonProtoKey) {
		return encoded
	}
	return jsonStringOrKey.ReplaceAllStringFunc(encoded, func(token string) string {
		if token == jsonProtoKey {
			return `["__proto__"]:` // written plainly, this key would set the prototype
		}
		var expr string
		rest, marked := strings.CutPrefix(token, jsVarMark)
		if !marked || json.Unmarshal([]byte(`"`+rest), &expr) != nil {
			return token
		}
		// Parentheses keep a comma or a comment from changing the list around the expression.
		if strings.ContainsAny(expr, ",;/") || strings.TrimSpace(expr) == "" {
			return jsParenthesize(expr)
		}
		return expr
	})
}

// jsParenthesize wraps an expression that may end in a semicolon or a line comment.
func jsParenthesize(expr string) string {
	expr = strings.TrimRight(expr, "; \t\r\n")
	if strings.Contains(expr[strings.LastIndex(expr, "\n")+1:], "//") {
		expr += "\n"
	}
	return "(" + expr + ")"
}

func jsonQuote(s string) string {
	quoted, _ := json.Marshal(s) // a string always encodes
	return string(quoted)
}

// holdsJSVar reports whether a JSVar is anywhere in the arguments.
func holdsJSVar(args []any) bool {
	return slices.ContainsFunc(args, func(arg any) bool {
		if _, isText := arg.(string); isText {
			return false
		}
		encoded, _ := json.Marshal(arg)
		return bytes.Contains(encoded, []byte(jsVarMark))
	})
}

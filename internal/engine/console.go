package engine

import (
	"encoding/json"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/onsi/biloba/internal/text"
	"github.com/onsi/biloba/internal/wire"
)

// maxConsoleText is the most characters kept of one console message, dialog or exception.
const maxConsoleText = 16 << 10

// ConsoleMessage is one call of the console in a page, frame or worker.
type ConsoleMessage struct {
	// Type is the method's name: log, warn, error, assert and so on.
	Type string
	Text string
	// Source is the script and line of the call, when it has one.
	Source string
	Time   time.Time
	// Number counts the page's messages from 1.
	Number int
}

// ConsoleLog records a page's console.
type ConsoleLog = Log[ConsoleMessage]

type preview struct {
	Overflow   bool `json:"overflow"`
	Properties []struct {
		Name  string `json:"name"`
		Type  string `json:"type"`
		Value string `json:"value"`
	} `json:"properties"`
}

type stackTrace struct {
	Frames []struct {
		URL  string `json:"url"`
		Line int    `json:"lineNumber"`
	} `json:"callFrames"`
}

func (s stackTrace) source() string {
	if len(s.Frames) == 0 || s.Frames[0].URL == "" {
		return ""
	}
	return sourceLine(s.Frames[0].URL, s.Frames[0].Line)
}

// sourceLine takes the protocol's line numbers, which count from 0.
func sourceLine(url string, line int) string { return text.Clip(url, 300) + ":" + strconv.Itoa(line+1) }

func (p *Page) onConsole(e wire.Event) {
	if p.silent() {
		return
	}
	event := wire.Decode[struct {
		Type  string         `json:"type"`
		Args  []remoteObject `json:"args"`
		Stack stackTrace     `json:"stackTrace"`
	}](e)
	if event.Type == "warning" {
		event.Type = "warn"
	}
	message := ConsoleMessage{
		Type: event.Type, Text: text.Clip(formatConsole(event.Args), maxConsoleText), Source: event.Stack.source(), Time: time.Now(),
	}
	message.Number = p.Console.add(message)
	p.realm.browser.config.OnConsole(message)
}

var consoleDirective = regexp.MustCompile(`%[sdifoOc%]`)

// formatConsole joins the arguments as the console does, with the first as a format string.
func formatConsole(args []remoteObject) string {
	var parts []string
	if len(args) > 1 && args[0].Type == "string" {
		format := args[0].describe()
		args = args[1:]
		parts = append(parts, consoleDirective.ReplaceAllStringFunc(format, func(directive string) string {
			if directive == "%%" {
				return "%"
			}
			if len(args) == 0 {
				return directive
			}
			arg := args[0]
			if args = args[1:]; directive == "%c" {
				return ""
			}
			return arg.describe()
		}))
	}
	for _, arg := range args {
		parts = append(parts, arg.describe())
	}
	return strings.Join(parts, " ")
}

func (o *remoteObject) describe() string {
	switch {
	case o.Type == "string":
		var s string
		_ = json.Unmarshal(o.Value, &s)
		return s
	case o.Type == "undefined":
		return "undefined"
	case len(o.Value) > 0:
		return string(o.Value)
	case o.Preview == nil || o.Subtype != "" && o.Subtype != "array":
		return o.Description
	}
	var items []string
	for _, property := range o.Preview.Properties {
		item := property.Value
		if property.Type == "string" {
			item = strconv.Quote(item)
		}
		if o.Subtype != "array" {
			item = property.Name + ": " + item
		}
		items = append(items, item)
	}
	if o.Preview.Overflow {
		items = append(items, "…")
	}
	if o.Subtype == "array" {
		return "[" + strings.Join(items, ", ") + "]"
	}
	return "{" + strings.Join(items, ", ") + "}"
}

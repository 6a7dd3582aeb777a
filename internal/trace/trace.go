// Package trace writes the record of one spec (its steps, requests, console messages and
// screenshots) as a single HTML file that opens offline. viewer/ has the page that displays it.
package trace

// Trace is one run of a spec. Every text in it may come from a page, and is redacted by
// secret.Vault.Struct, which explains the redact tags. A new field needs none.
// Times are milliseconds since the spec began.
type Trace struct {
	// Version is the version of this format. The file contains its own viewer, so old files keep opening.
	Version int    `json:"version"`
	Spec    string `json:"spec" redact:"name"`
	// Started is in RFC 3339.
	Started  string  `json:"started" redact:"-"`
	Duration float64 `json:"duration"`
	Failed   bool    `json:"failed"`
	// Error and ErrorSource are the message and the location of the spec's failure.
	Error       string `json:"error"`
	ErrorSource Source `json:"errorSource"`
	// Notes are shown above the timeline: how to get snapshots, what was left out, what shaking delayed.
	Notes    []string  `json:"notes" redact:"name"`
	Steps    []Step    `json:"steps"`
	Console  []Message `json:"console"`
	Requests []Request `json:"requests"`
	// Log is the server's.
	Log []LogRecord `json:"log"`
	// Images are each tab's final screenshot, and those of failed visual checks.
	Images []Image `json:"images"`
	// Video has the frames of all tabs, in order of time.
	Video []Frame `json:"video" redact:"-"`
	// Fonts are those that the snapshots use, by the names that stand for them there.
	Fonts map[string][]byte `json:"fonts" redact:"-"`
	// TestID is the attribute that ByTestID reads.
	TestID string `json:"testID" redact:"-"`
}

// Source is a line of the user's code.
type Source struct {
	File string `json:"file" redact:"name"`
	Line int    `json:"line"`
	// Text is the line itself, if the file can be read.
	Text string `json:"text"`
}

// Step is one call of Biloba, or all the attempts of one polled matcher.
type Step struct {
	Name string `json:"name"`
	// Args are printed as in Go, the selector first.
	Args     []string `json:"args"`
	Tab      int      `json:"tab"`
	Source   Source   `json:"source"`
	Start    float64  `json:"start"`
	Duration float64  `json:"duration"`
	Attempts int      `json:"attempts"`
	// Outcome is that of the last attempt: "ok" or "failed", or for a matcher "matched" or "did not match".
	Outcome string `json:"outcome" redact:"-"`
	// Result is the value that was read, or the reason for the failure.
	Result string `json:"result"`
	// Snapshot is the page just before an action, or after a navigation. It may be nil.
	Snapshot *Snapshot `json:"snapshot"`
}

// Snapshot is a copy of a document, made by js/ondemand/snapshot.js.
type Snapshot struct {
	URL string `json:"url"`
	// Pieces are the HTML, as Split cuts it. It needs no network. The step's target has the attribute data-biloba-target.
	Pieces []string `json:"-" redact:"html"`
	Width  int      `json:"width"`
	Height int      `json:"height"`
	// Rebuilt says that it was worked out after the failure, from what had changed since.
	Rebuilt bool `json:"rebuilt"`
}

// Message is a line of the console, a dialog, or with the Type "uncaught" a page error with its stack.
type Message struct {
	Time float64 `json:"time"`
	Tab  int     `json:"tab"`
	Type string  `json:"type" redact:"-"`
	Text string  `json:"text"`
}

// Request is one request. It is pending if it has neither Status nor Failure.
type Request struct {
	Start           float64           `json:"start"`
	Duration        float64           `json:"duration"`
	Method          string            `json:"method"`
	URL             string            `json:"url"`
	Status          int               `json:"status"`
	Failure         string            `json:"failure"`
	Headers         map[string]string `json:"headers"`
	ResponseHeaders map[string]string `json:"responseHeaders"`
	// Asset is the part of a page that the request is for, such as "script". It is empty for a document or a call.
	Asset string `json:"asset" redact:"-"`
	// Body and ResponseBody are nil if they are empty, and for an asset that loaded.
	Body         *Body `json:"body"`
	ResponseBody *Body `json:"responseBody"`
}

// Image is a PNG with its caption.
type Image struct {
	Title string `json:"title"`
	PNG   []byte `json:"png"`
}

package trace

// Body is that of a request or a response.
type Body struct {
	// Text is the beginning of a body that is text.
	Text string `json:"text"`
	// Note says what Text leaves out, or why there is none.
	Note string `json:"note"`
}

// LogRecord is a record of the server's log.
type LogRecord struct {
	Time float64 `json:"time"`
	// Level is as log/slog prints it, such as "INFO" or "ERROR+2".
	Level   string `json:"level" redact:"-"`
	Message string `json:"message"`
	// Attrs are pairs of a key and a value.
	Attrs  [][2]string `json:"attrs"`
	Source Source      `json:"source"`
	// Serving is the method and URL of the request that the record's context names, if it names one.
	Serving string `json:"serving"`
	// Requests are indexes into the trace's: the one of Serving, or else those in flight at the time.
	Requests []int `json:"requests"`
}

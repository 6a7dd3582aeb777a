package trace

import (
	"crypto/sha256"
	_ "embed" // For go:embed.
	"encoding/base64"
	"encoding/json"
	"io"
	"slices"
	"strings"
)

var (
	//go:embed viewer/viewer.html
	viewerHTML string
	//go:embed viewer/viewer.css
	viewerCSS string
	// viewerScript is the modules of viewer/, which go generate bundles along with internal/pagescript.
	//
	//go:embed generated/viewer.js
	viewerScript string
)

// payload is what the viewer reads. Snapshots mostly repeat one another, so their HTML is taken out
// of the steps and cut into pieces, each of which is stored once.
type payload struct {
	Trace
	Pieces []string `json:"pieces"`
	// Pages has, for each step, the indexes of the pieces of its snapshot.
	Pages [][]int `json:"pages"`
}

// Write writes the trace and its viewer as one HTML file. It does not change t.
func Write(w io.Writer, t *Trace) error {
	// Marshal escapes "<", so no text can end the element that holds the data.
	data, err := json.Marshal(pack(t))
	if err != nil {
		return err
	}
	// The page's Content Security Policy allows only the script with this hash.
	script := withLF(viewerScript)
	hash := sha256.Sum256([]byte(script))
	_, err = strings.NewReplacer(
		"{{hash}}", base64.StdEncoding.EncodeToString(hash[:]),
		"<!-- style -->", "<style>\n"+withLF(viewerCSS)+"</style>",
		"<!-- data -->", `<script type="application/json" id="data">`+string(data)+"</script>",
		"<!-- script -->", "<script>"+script+"</script>",
	).WriteString(w, withLF(viewerHTML))
	return err
}

// withLF undoes the CRLF line ends of a checkout on Windows. A browser does the same before it
// hashes a script.
func withLF(text string) string { return strings.ReplaceAll(text, "\r\n", "\n") }

// pack moves the snapshots' HTML out of the steps and into shared pieces.
func pack(t *Trace) payload {
	p := payload{Trace: *t, Pages: make([][]int, len(t.Steps))}
	p.Steps = slices.Clone(t.Steps)
	indexes := map[string]int{}
	for i, step := range p.Steps {
		if step.Snapshot == nil {
			continue
		}
		for _, piece := range splitHTML(step.Snapshot.HTML) {
			if _, known := indexes[piece]; !known {
				indexes[piece] = len(p.Pieces)
				p.Pieces = append(p.Pieces, piece)
			}
			p.Pages[i] = append(p.Pages[i], indexes[piece])
		}
		withoutHTML := *step.Snapshot
		withoutHTML.HTML = ""
		p.Steps[i].Snapshot = &withoutHTML
	}
	return p
}

// splitHTML makes a piece of each long run without a "<". Such a run is usually a style sheet or a
// picture, and so the same in many snapshots.
func splitHTML(html string) (pieces []string) {
	const long = 512
	start, at := 0, 0
	for run := range strings.SplitAfterSeq(html, "<") {
		if len(run) >= long {
			pieces = append(pieces, html[start:at], run)
			start = at + len(run)
		}
		at += len(run)
	}
	return append(pieces, html[start:])
}

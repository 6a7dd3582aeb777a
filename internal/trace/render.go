package trace

import (
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"encoding/json"
	"io"
	"slices"
	"strings"
)

//go:embed viewer/*.html viewer/*.css viewer/*.js
var viewerFiles embed.FS

// viewerScripts share one scope. The last one starts the viewer.
var viewerScripts = []string{"model.js", "dom.js", "stage.js", "detail.js", "timeline.js", "main.js"}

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
	script := "\n'use strict';\n"
	for _, name := range viewerScripts {
		script += viewerFile(name)
	}
	hash := sha256.Sum256([]byte(script))
	_, err = strings.NewReplacer(
		"{{hash}}", base64.StdEncoding.EncodeToString(hash[:]),
		"<!-- style -->", "<style>\n"+viewerFile("viewer.css")+"</style>",
		"<!-- data -->", `<script type="application/json" id="data">`+string(data)+"</script>",
		"<!-- script -->", "<script>"+script+"</script>",
	).WriteString(w, viewerFile("viewer.html"))
	return err
}

// viewerFile gives the line ends that a browser would hash.
func viewerFile(name string) string {
	file, err := viewerFiles.ReadFile("viewer/" + name)
	if err != nil {
		panic(err)
	}
	return strings.ReplaceAll(string(file), "\r\n", "\n")
}

func pack(t *Trace) payload {
	p := payload{Trace: *t, Pages: make([][]int, len(t.Steps))}
	p.Steps = slices.Clone(t.Steps)
	indexes := map[string]int{}
	for i, step := range p.Steps {
		if step.Snapshot == nil {
			continue
		}
		for _, piece := range cut(step.Snapshot.HTML) {
			if _, known := indexes[piece]; !known {
				indexes[piece] = len(p.Pieces)
				p.Pieces = append(p.Pieces, piece)
			}
			p.Pages[i] = append(p.Pages[i], indexes[piece])
		}
		bare := *step.Snapshot
		bare.HTML = ""
		p.Steps[i].Snapshot = &bare
	}
	return p
}

// cut splits HTML around each long run without a "<", which is a style sheet or a picture.
func cut(html string) (pieces []string) {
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

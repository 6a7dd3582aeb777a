package trace

import (
	"crypto/sha256"
	_ "embed" // For go:embed.
	"encoding/base64"
	"encoding/json"
	"hash/crc32"
	"io"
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

// payload is what the viewer reads. Snapshots mostly repeat one another, so each piece of their
// HTML is stored once.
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

// pack gathers the distinct pieces of the snapshots.
func pack(t *Trace) payload {
	p := payload{Trace: *t, Pages: make([][]int, len(t.Steps))}
	indexes := map[string]int{}
	for i, step := range p.Steps {
		if step.Snapshot == nil {
			continue
		}
		for _, piece := range step.Snapshot.Pieces {
			if _, known := indexes[piece]; !known {
				indexes[piece] = len(p.Pieces)
				p.Pieces = append(p.Pieces, piece)
			}
			p.Pages[i] = append(p.Pages[i], indexes[piece])
		}
	}
	return p
}

// Split cuts a snapshot's HTML into pieces that other snapshots of the page are likely to share. Each
// begins at a tag, so it can be redacted alone. A tag with a long run after it, such as a style sheet or
// a picture, is a piece of its own. Elsewhere the content decides where a piece ends, so that a change
// in the page moves only the cuts near it.
func Split(html string) (pieces []string) {
	const long, shortest, longest, oneIn = 512, 1 << 10, 64 << 10, 64
	start := 0
	cutAt := func(at int) {
		if at > start {
			pieces, start = append(pieces, html[start:at]), at
		}
	}
	for at := 0; at < len(html); {
		end := nextTag(html, at+1)
		if size := end - start; end-at >= long {
			cutAt(at)
			cutAt(end)
		} else if size >= longest || size >= shortest && crc32.ChecksumIEEE([]byte(html[at:end]))%oneIn == 0 {
			cutAt(end)
		}
		at = end
	}
	cutAt(len(html))
	return pieces
}

// nextTag finds the next opening tag, or else the end. In a snapshot, no other "<" has a letter after it.
func nextTag(html string, at int) int {
	for ; at+1 < len(html); at++ {
		if html[at] == '<' && html[at+1]|0x20 >= 'a' && html[at+1]|0x20 <= 'z' {
			return at
		}
	}
	return len(html)
}

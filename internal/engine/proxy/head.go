package proxy

import (
	"bufio"
	"errors"
	"slices"
	"strconv"
	"strings"
)

// A head is a request's line and header as Chrome wrote them. net/http would lose the order and
// the case of the names, and refuses some of the URLs that Chrome sends.
type head struct {
	method, target string
	lines          []string
}

func readHead(r *bufio.Reader) (*head, error) {
	var lines []string
	for {
		line, err := r.ReadString('\n')
		if err != nil {
			return nil, err
		}
		if line = strings.TrimRight(line, "\r\n"); line == "" && len(lines) > 0 {
			break
		}
		lines = append(lines, line)
	}
	words := strings.Split(lines[0], " ")
	if len(words) != 3 {
		return nil, errors.New("not an HTTP request")
	}
	return &head{words[0], words[1], lines[1:]}, nil
}

func (h *head) index(name string) int {
	return slices.IndexFunc(h.lines, func(line string) bool {
		return len(line) > len(name) && line[len(name)] == ':' && strings.EqualFold(line[:len(name)], name)
	})
}

func (h *head) get(name string) string {
	if i := h.index(name); i >= 0 {
		return strings.TrimSpace(h.lines[i][len(name)+1:])
	}
	return ""
}

func (h *head) remove(name string) {
	if i := h.index(name); i >= 0 {
		h.lines = slices.Delete(h.lines, i, i+1)
	}
}

// bodyLength relies on Chrome's sending no chunked body over HTTP/1.1.
func (h *head) bodyLength() int64 {
	length, _ := strconv.ParseInt(h.get("Content-Length"), 10, 64)
	return length
}

// path is the target without its scheme and host.
func (h *head) path() string {
	if rest, whole := strings.CutPrefix(h.target, "http://"); whole {
		_, path, _ := strings.Cut(rest, "/")
		return "/" + path
	}
	return h.target
}

// forServer turns a request for a proxy into the one that Chrome would have sent to the server.
func (h *head) forServer() {
	h.target = h.path()
	if i := h.index("Proxy-Connection"); i >= 0 {
		h.lines[i] = h.lines[i][len("Proxy-"):]
	}
}

func (h *head) bytes() []byte {
	return []byte(strings.Join(slices.Concat([]string{h.method + " " + h.target + " HTTP/1.1"}, h.lines), "\r\n") + "\r\n\r\n")
}

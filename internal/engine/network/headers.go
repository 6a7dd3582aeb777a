package network

import (
	"net/http"
	"slices"
	"strings"

	"github.com/chromedp/cdproto/fetch"
)

// ToHeader converts headers from the Network domain's form.
func ToHeader(headers map[string]string) http.Header {
	header := make(http.Header, len(headers))
	for name, values := range headers {
		for value := range strings.SplitSeq(values, "\n") { // Chrome's way to repeat a header.
			header.Add(name, value)
		}
	}
	return header
}

func fromHeader(header http.Header) map[string]string {
	headers := map[string]string{}
	for name, values := range header {
		headers[name] = strings.Join(values, "\n")
	}
	return headers
}

// FromEntries converts headers from the Fetch domain's form.
func FromEntries(entries []fetch.HeaderEntry) http.Header {
	header := http.Header{}
	for _, entry := range entries {
		header.Add(entry.Name, entry.Value)
	}
	return header
}

var oneLine = strings.NewReplacer("\n", " ", "\r", " ")

// ToEntries converts headers to the Fetch domain's form. It never gives nil.
func ToEntries(header http.Header) []fetch.HeaderEntry {
	entries := []fetch.HeaderEntry{}
	for name, values := range header {
		for _, value := range values {
			entries = append(entries, fetch.HeaderEntry{Name: name, Value: oneLine.Replace(value)})
		}
	}
	slices.SortStableFunc(entries, func(a, b fetch.HeaderEntry) int { return strings.Compare(a.Name, b.Name) })
	return entries
}

// IsRedirect reports whether Chrome follows a response to another URL.
func IsRedirect(status int, header http.Header) bool {
	return slices.Contains([]int{301, 302, 303, 307, 308}, status) && header.Get("Location") != ""
}

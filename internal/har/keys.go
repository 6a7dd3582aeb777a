package har

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"mime"
	"mime/multipart"
	"strings"
)

// Two requests are the same if their keys are. A key leaves out what differs between two runs of one
// page, or between the tools that write a URL or a body down.

// urlKey gives "" unless the address is an HTTP one.
func urlKey(address string) string {
	address, _, _ = strings.Cut(strings.TrimSpace(address), "#")
	scheme, rest, _ := strings.Cut(address, "://")
	scheme = strings.ToLower(scheme)
	port, isHTTP := map[string]string{"http": ":80", "https": ":443"}[scheme]
	if !isHTTP {
		return ""
	}
	end := strings.IndexAny(rest+"/", "/?")
	host, path := rest[:end], strings.TrimPrefix(rest[end:], "/")
	host = strings.TrimSuffix(strings.ToLower(host[strings.LastIndex(host, "@")+1:]), port)
	return scheme + "://" + host + "/" + unescape(strings.ReplaceAll(path, "%25", "%"), "/?#&=+;")
}

// bodyKey ignores the layout of JSON and the order of its keys, a form's way of escaping, and the
// boundary of a multipart form. Without withFiles it also ignores what the form's files contain.
func bodyKey(contentType string, body []byte, withFiles bool) string {
	if len(body) == 0 {
		return ""
	}
	kind, params, _ := mime.ParseMediaType(contentType)
	if kind == "multipart/form-data" {
		if fields, ok := multipartFields(body, params["boundary"]); ok {
			return formKey(fields, withFiles)
		}
	}
	if json.Valid(body) {
		var value any
		decoder := json.NewDecoder(bytes.NewReader(body))
		decoder.UseNumber()
		if decoder.Decode(&value) == nil {
			if canonical, err := json.Marshal(value); err == nil {
				return "json " + string(canonical)
			}
		}
	}
	if kind == "application/x-www-form-urlencoded" {
		var fields []savedPair
		for _, pair := range queryPairs(string(body)) {
			fields = append(fields, savedPair{Name: pair.Name, Value: pair.Value})
		}
		return formKey(fields, withFiles)
	}
	return "bytes " + string(body)
}

func formKey(fields []savedPair, withFiles bool) string {
	key := []byte("form")
	for _, field := range fields {
		if field.FileName != "" && !withFiles {
			field.Value = ""
		}
		key = fmt.Appendf(key, " %q %q %d %s", field.Name, field.FileName, len(field.Value), field.Value)
	}
	return string(key)
}

func multipartFields(body []byte, boundary string) (fields []savedPair, ok bool) {
	firstLine, _, _ := bytes.Cut(body, []byte("\n"))
	reader := multipart.NewReader(bytes.NewReader(body), cmp.Or(boundary, strings.TrimSpace(strings.TrimPrefix(string(firstLine), "--"))))
	for {
		part, err := reader.NextRawPart()
		if err != nil {
			return fields, err == io.EOF //nolint:errorlint // A wrapped one is a body that was cut short.
		}
		value, err := io.ReadAll(part)
		if err != nil {
			return nil, false
		}
		fields = append(fields, savedPair{part.FormName(), string(value), part.FileName()})
	}
}

package openapi

import (
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

func TestOpenAPI(t *testing.T) {
	RegisterFailHandler(Fail)
	RunSpecs(t, "OpenAPI")
}

// save writes files (name, content, …) in a new directory, and gives the first one's path.
func save(files ...string) string {
	GinkgoHelper()
	dir := GinkgoT().TempDir()
	for pair := range slices.Chunk(files, 2) {
		path := filepath.Join(dir, pair[0])
		Expect(os.MkdirAll(filepath.Dir(path), 0o700)).To(Succeed())
		Expect(os.WriteFile(path, []byte(pair[1]), 0o600)).To(Succeed())
	}
	return filepath.Join(dir, files[0])
}

func loaded(description string) *API {
	GinkgoHelper()
	api, err := Load(save("api.yaml", description))
	Expect(err).NotTo(HaveOccurred())
	return api
}

// answering describes GET /it, whose answer has a schema. components are the named schemas.
func answering(version, schema string, components ...string) string {
	return "openapi: " + version + "\npaths:\n  /it:\n    get:\n      responses:\n        200:\n          content:\n" +
		"            application/json:\n              schema: " + schema + "\n" +
		"components:\n  schemas:\n    " + strings.Join(components, "\n    ") + "\n"
}

func ref(name string) string { return `{$ref: "#/components/schemas/` + name + `"}` }

// having makes a payload of a body and headers (name, value, …).
func having(body string, headers ...string) payload {
	header := http.Header{}
	for pair := range slices.Chunk(headers, 2) {
		header.Add(pair[0], pair[1])
	}
	return payload{header, func() ([]byte, error) { return []byte(body), nil }}
}

func jsonPayload(body string) payload { return having(body, "Content-Type", "application/json") }

// problemsOf checks a call such as "GET /pets", and its answer unless the status is 0.
func problemsOf(api *API, call string, request payload, status int, response payload) []string {
	GinkgoHelper()
	method, path, _ := strings.Cut(call, " ")
	x := exchange{method, parseURL("https://api.test" + path), request, status, response}
	d := api.find(method, x.url.EscapedPath(), false)
	Expect(d.operation).NotTo(BeNil(), "no operation for "+call)
	return slices.Concat(api.requestProblems(d, x), api.credentialProblems(d.operation, x), api.responseProblems(d.operation, x))
}

// stubbed gives Stub's answer to a call, having made sure that it passes the checks.
func stubbed(api *API, call string, headers ...string) (*http.Response, string) {
	GinkgoHelper()
	method, path, _ := strings.Cut(call, " ")
	request, recorder := httptest.NewRequest(method, path, nil), httptest.NewRecorder()
	request.Header = having("", headers...).header
	api.Stub().ServeHTTP(recorder, request)
	response := recorder.Result()
	body, _ := io.ReadAll(response.Body)
	answer := having(string(body))
	answer.header = response.Header
	Expect(problemsOf(api, call, having(""), response.StatusCode, answer)).To(BeEmpty(), string(body))
	return response, string(body)
}

func stubbedBody(api *API) string {
	GinkgoHelper()
	_, body := stubbed(api, "GET /it")
	return body
}

package openapi

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

var _ = Describe("Values that a loose description could hide", func() {
	const description = `
openapi: 3.0.3
paths:
  /any:
    get:
      parameters: [{name: limit, in: query, schema: {type: integer, maximum: 5}}]
      responses: {200: {content: {"*/*": {schema: &pet {type: object, properties: {id: {type: integer}}}}}}}
  /plain:
    get:
      responses: {200: {content: {text/plain: {schema: *pet}}}}
`
	DescribeTable("are checked", func(path, contentType, body string, problems ...string) {
		Expect(problemsOf(loaded(description), "GET "+path, having(""), 200, having(body, "Content-Type", contentType))).To(ConsistOf(problems))
	},
		Entry("right JSON as text", "/any", "text/plain; charset=utf-8", `{"id": 1}`),
		Entry("wrong JSON as text", "/any", "text/plain; charset=utf-8", `{"id": "1"}`, `response body at $.id is "1", but must be of type integer`),
		Entry("wrong JSON with no type", "/any", "", `{"id": "1"}`, `response body at $.id is "1", but must be of type integer`),
		Entry("a page in place of an object", "/any", "text/html", `<p>Log in`, `response body is not JSON: "<p>Log in"`),
		Entry("XML", "/any", "application/xml", `<pet/>`),
		Entry("wrong JSON as described text", "/plain", "text/plain", `{"id": "1"}`, `response body at $.id is "1", but must be of type integer`),
		Entry("described text that is not JSON", "/plain", "text/plain", `id=1`),
		Entry("a repeated parameter", "/any?limit=1&limit=x", "application/json", `{}`, `query parameter limit is "x", but must be of type integer`),
	)
})

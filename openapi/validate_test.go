package openapi

import (
	"errors"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

var _ = Describe("The checks", func() {
	DescribeTable("of a response's body",
		func(version, schema, body, want string) {
			problems := problemsOf(loaded(answering(version, schema, pets...)), "GET /it", having(""), 200, jsonPayload(body))
			Expect(strings.ReplaceAll(strings.Join(problems, "; "), "response body ", "")).To(Equal(want))
		},
		EntryDescription("%s %s %s %.0s"),
		Entry(nil, "3.0.0", "{items: {required: [a b], properties: {id: {type: integer}}}}", `[{"a b": 1}, {"id": "7"}]`,
			`at $[1]["a b"] is required, but missing; at $[1].id is "7", but must be of type integer`),
		Entry(nil, "3.0.0", "{additionalProperties: false}", `{"x\n\u001b": 1}`, `at $["x\n\x1b"] is not a property that the schema allows`),
		Entry(nil, "3.0.0", "{type: string}", `null`, "is null, but must be of type string"),
		Entry(nil, "3.0.0", "{type: string, enum: [a], nullable: true}", `null`, ""),
		Entry(nil, "3.0.0", "{type: string, enum: [a], nullable: true}", `"b"`, `is "b", but must be "a"`),
		Entry(nil, "3.0.0", "{allOf: ["+ref("Tree")+"], nullable: true}", `{"kids": [{}]}`, "at $.kids[0].kids is required, but missing"),
		Entry(nil, "3.1.0", "{type: string, nullable: true}", `null`, "is null, but must be of type string"),
		Entry(nil, "3.1.0", "{type: [string, 'null']}", `null`, ""),
		Entry(nil, "3.1.0", "{$ref: '#/components/schemas/Tree', required: [up]}", `{"kids": []}`, "at $.up is required, but missing"),
		Entry(nil, "3.0.0", "{minimum: 1, exclusiveMinimum: true}", `1`, "is 1, but must be more than 1"),
		Entry(nil, "3.0.0", "{multipleOf: 0.01}", `19.99`, ""),
		Entry(nil, "3.0.0", "{format: int32}", `2147483648`, "is 2147483648, but must have the format int32"),
		Entry(nil, "3.1.0", "{format: uuid}", `"7"`, `is "7", but must have the format uuid`),
		Entry(nil, "3.0.0", "{pattern: '^(?!a)'}", `"ab"`, `is "ab", but must match "^(?!a)"`),
		Entry(nil, "3.0.0", ref("Pet"), `{"kind": "cat", "barks": 1}`, ""),
		Entry(nil, "3.0.0", ref("Pet"), `{"kind": "Dog", "barks": 1}`, "at $.barks is 1, but must be of type boolean"),
		Entry(nil, "3.0.0", ref("Pet"), `{"kind": "eel"}`, `at $.kind is "eel", but must be "cat" or "Dog"`),
		Entry(nil, "3.0.0", ref("Shape"), `{"is": "Circle"}`, "at $.r is required, but missing"),
		Entry(nil, "3.1.0", ref("User"), `{"id": 1, "password": "hunter2"}`, "at $.password must not be there: it is writeOnly, or the schema forbids it"),
		Entry(nil, "3.1.0", "{$ref: '#/components/schemas/Tree', unevaluatedProperties: false}", `{"kids": [], "x": 1}`, "at $.x must not be there: it is writeOnly, or the schema forbids it"),
		Entry(nil, "3.1.0", "{additionalProperties: "+ref("User")+"}", `{"a": {}}`, "at $.a.id is required, but missing"),
		Entry(nil, "3.1.0", "{patternProperties: {a: {prefixItems: ["+ref("User")+"]}}}", `{"a": [{}]}`, "at $.a[0].id is required, but missing"),
		Entry(nil, "3.1.0", "{if: "+ref("Tree")+", else: "+ref("User")+"}", `{}`, "at $.id is required, but missing"),
		Entry(nil, "3.1.0", "{not: "+ref("Tree")+"}", `{}`, ""),
		Entry(nil, "3.0.0", "{}", `<p>Oops`, `is not JSON: "<p>Oops"`),
		Entry(nil, "3.0.0", "{}", ``, `is not JSON: ""`),
	)

	const shop = `
openapi: 3.1.0
paths:
  /items/{id}:
    parameters: [{name: id, in: path, required: true, schema: {type: integer}}]
    get:
      parameters:
      - {name: limit, in: query, schema: {type: [integer, "null"], maximum: 50}}
      - {name: tag, in: query, schema: {type: array, items: {enum: [a, b]}}}
      - {name: ids, in: query, explode: false, schema: {type: array, items: {type: integer}}}
      - {name: who, in: query, schema: {anyOf: [{const: me}, {type: integer}]}}
      - {name: by, in: query, style: deepObject, schema: {type: object, properties: {min: {type: number}}}}
      - {name: page, in: query, schema: {type: object, required: [size], properties: {size: {type: integer}}}}
      - {name: json, in: query, content: {application/json: {schema: {required: [a]}}}}
      - {name: q, in: query, schema: {}}
      - {name: session, in: cookie, required: true, schema: {type: integer}}
      responses:
        200:
          headers: {X-Total: {required: true, schema: {type: integer}}}
          content: {"application/json; charset=utf-8": {schema: {type: object}}, image/*: {}}
        4XX: {content: {application/problem+json: {schema: {required: [title]}}}}
  /items/new: {get: {parameters: [{name: x-team, in: header, required: true, schema: {type: array, items: {type: integer}}}]}}
  /files/{name}.{type}: {get: {parameters: [{name: name, in: path, schema: {const: a/b é}}]}}
  /items:
    post:
      requestBody:
        required: true
        content:
          application/json: &item
            encoding: {sizes: {explode: false}}
            schema:
              allOf:
              - properties:
                  id: {readOnly: true}
                  n: {type: integer}
                  code: {type: string}
                  tags: {type: array, items: {type: boolean}}
                  sizes: {type: array, items: {type: integer}}
                  meta: {type: object, required: [a]}
              - required: [id, n]
          application/x-www-form-urlencoded: *item
          multipart/form-data: *item
  /secret: {get: {security: [{key: []}, {token: []}]}}
  /hidden: {get: {security: [{cookie: [], basic: []}]}}
components:
  securitySchemes:
    key: {type: apiKey, in: query, name: key}
    token: {type: http, scheme: bearer}
    cookie: {type: apiKey, in: cookie, name: s}
    basic: {type: http, scheme: basic}`
	none := having("")
	form := func(body string) payload { return having(body, "Content-Type", urlencodedForm+";charset=UTF-8") }
	parts := func(n string) payload {
		return having("--b\r\nContent-Disposition: form-data; name=n\r\n\r\n"+n+"\r\n--b\r\nContent-Disposition: form-data; name=code; filename=a.png\r\nContent-Type: image/png\r\n\r\n\x89PNG\r\n--b--\r\n",
			"Content-Type", multipartForm+"; boundary=b")
	}
	failing := func(err error) payload {
		return payload{having("", "Content-Type", "application/json", "X-Total", "1").header, func() ([]byte, error) { return nil, err }}
	}

	DescribeTable("of a request",
		func(call string, request payload, want string) {
			Expect(strings.Join(problemsOf(loaded(shop), call, request, 0, payload{}), "; ")).To(Equal(want))
		},
		func(call string, _ payload, want string) string { return call + " " + want },
		Entry(nil, "GET /items/007?limit=5&tag=a&tag=b&ids=1,2&who=3&by[min]=1.5&size=2&json={%22a%22:1}&q=&other=%", none, ""),
		Entry(nil, "GET /items/1?q=a", none, ""),
		Entry(nil, "GET /items/undefined", none, `path parameter id is "undefined", but must be of type integer`),
		Entry(nil, "GET /items/1?limit=51", none, "query parameter limit is 51, but must be at most 50"),
		Entry(nil, "GET /items/1?limit=5;", none, `query parameter limit is "5;", but must be of type null or integer`),
		Entry(nil, "GET /items/1?tag=a&tag=c", none, `query parameter tag at $[1] is "c", but must be "a" or "b"`),
		Entry(nil, "GET /items/1?by[min]=x", none, `query parameter by at $.min is "x", but must be of type number`),
		Entry(nil, "GET /items/1?size=x", none, `query parameter page at $.size is "x", but must be of type integer`),
		Entry(nil, "GET /items/1?json={}", none, "query parameter json at $.a is required, but missing"),
		Entry(nil, "GET /items/1", having("", "Cookie", "session=x"), `cookie session is "x", but must be of type integer`),
		Entry(nil, "GET /items/new", none, "request header x-team is required, but missing"),
		Entry(nil, "GET /items/new", having("", "X-Team", "1, 2"), ""),
		Entry(nil, "GET /files/a%2Fb%20%C3%A9.txt", none, ""),
		Entry(nil, "GET /files/100%.txt", none, `path parameter name is "100%", but must be "a/b é"`),
		Entry(nil, "POST /items", none, "request body is required, but missing"),
		Entry(nil, "POST /items", jsonPayload(`{"n": 1}`), ""),
		Entry(nil, "POST /items", jsonPayload(`{"n": "1"}`), `request body at $.n is "1", but must be of type integer`),
		Entry(nil, "POST /items", having("{}", "Content-Type", "text/plain"),
			`request Content-Type is "text/plain", but must be application/json or application/x-www-form-urlencoded or multipart/form-data`),
		Entry(nil, "POST /items", form(`n=1&code=2&tags=true&sizes=1,2&meta={"a":1}`), ""),
		Entry(nil, "POST /items", form("tags=true&tags=on"), `request body at $.n is required, but missing; request body at $.tags[1] is "on", but must be of type boolean`),
		Entry(nil, "POST /items", parts("1"), ""),
		Entry(nil, "POST /items", parts("one"), `request body at $.n is "one", but must be of type integer`),
		Entry(nil, "POST /items", failing(errors.New("it is too large")), "request body could not be checked: it is too large"),
	)

	DescribeTable("of a response",
		func(status int, response payload, want string) {
			Expect(strings.Join(problemsOf(loaded(shop), "GET /items/1", none, status, response), "; ")).To(Equal(want))
		},
		func(_ int, _ payload, want string) string { return "says " + want },
		Entry(nil, 200, having("{}", "Content-Type", "Application/JSON", "X-Total", "1"), ""),
		Entry(nil, 200, having("[]", "Content-Type", "application/hal+json", "X-Total", "1"), "response body is an array, but must be of type object"),
		Entry(nil, 200, having("GIF", "Content-Type", "image/gif", "X-Total", "x"), `response header X-Total is "x", but must be of type integer`),
		Entry(nil, 200, having("{}", "Content-Type", "text/html"),
			`response header X-Total is required, but missing; response Content-Type is "text/html", but must be application/json; charset=utf-8 or image/*`),
		Entry(nil, 404, having("{}", "Content-Type", "application/problem+json; charset=utf-8"), "response body at $.title is required, but missing"),
		Entry(nil, 500, none, "response status is 500, but must be 200 or 4XX"),
		Entry(nil, 304, none, ""),
		Entry(nil, 200, failing(errUnfinished), ""),
		Entry(nil, 200, failing(errors.New("it is too large")), "response body could not be checked: it is too large"),
	)

	It("ask for the credentials that a script must add, of a call that succeeds", func() {
		api := loaded(shop)
		Expect(problemsOf(api, "GET /secret", having("", "Authorization", "Basic eA=="), 200, none)).To(ConsistOf(
			"request lacks the query parameter key, or a Bearer token in the header Authorization, and yet was answered with 200"))
		Expect(problemsOf(api, "GET /secret", none, 401, none)).To(BeEmpty())
		Expect(problemsOf(api, "GET /secret?key=k", none, 200, none)).To(BeEmpty())
		Expect(problemsOf(api, "GET /secret", having("", "Authorization", "bearer t"), 200, none)).To(BeEmpty())
		Expect(problemsOf(api, "GET /hidden", none, 200, none)).To(BeEmpty())
		stubbed(api, "GET /secret")
	})

	DescribeTable("cover the paths under a server's URL",
		func(servers string, known, unknown, outside []string) {
			api := loaded("openapi: 3.0.0\nservers: " + servers + "\npaths: {/pets: {get: {}}, /up: {servers: [{url: /health}], get: {}}}")
			for _, path := range append(known, "/health/up") {
				Expect(api.find("GET", path, false).operation).NotTo(BeNil(), path)
			}
			for _, path := range unknown {
				Expect(api.find("GET", path, false)).To(Equal(destination{covered: true}), path)
			}
			for _, path := range outside {
				Expect(api.find("GET", path, false)).To(BeZero(), path)
			}
		},
		func(servers string, _, _, _ []string) string { return servers },
		Entry(nil, "[]", []string{"/pets"}, []string{"/", "/pets/", "/up"}, nil),
		Entry(nil, "[{url: 'https://a.test/api/v1/'}, {url: //b.test/v2}]", []string{"/api/v1/pets", "/v2/pets"}, []string{"/v2", "/v2/cats"}, []string{"/pets", "/v22/pets"}),
		Entry(nil, "[{url: ./v1.0}, {url: 'localhost:8080/v2'}, {url: v3}]", []string{"/v1.0/pets", "/v2/pets", "/v3/pets"}, nil, []string{"/pets"}),
		Entry(nil, "[{url: '{s}://{h}:{p}/{v}', variables: {s: {default: http}, h: {default: a}, p: {default: 80}, v: {default: v1, enum: [v1, v2]}}}]",
			[]string{"/v1/pets", "/v2/pets"}, []string{"/v2/cats"}, []string{"/v3/pets"}),
		Entry(nil, "[{url: '/{team}/api', variables: {team: {default: demo}}}]", []string{"/acme/api/pets"}, []string{"/acme/api/cats"}, []string{"/acme/pets"}),
		Entry(nil, "[{url: 'https://a.test/{v}', variables: {v: {default: v1}}}]", []string{"/v1/pets", "/v9/pets"}, []string{"/v1/cats"}, []string{"/static/a.json"}),
		Entry(nil, "[{url: '{root}/v1', variables: {root: {default: 'https://a.test/api'}}}]", []string{"/api/v1/pets"}, nil, []string{"/v1/pets"}),
		Entry(nil, "[{url: 'https://a.test{base}', variables: {base: {default: /api}}}]", []string{"/api/pets"}, nil, []string{"/pets"}),
	)
})

package openapi

import (
	"fmt"
	"net/http"
	"net/http/httptest"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

// pets are subtypes in the ways that descriptions write them.
var pets = []string{
	"Pet: {required: [kind], properties: {kind: {type: string}}, oneOf: [" + ref("Cat") + ", " + ref("Dog") + "], discriminator: {propertyName: kind, mapping: {cat: '#/components/schemas/Cat'}}}",
	"Cat: {allOf: [" + ref("Pet") + ", {properties: {lives: {type: integer}}}]}",
	"Dog: {allOf: [" + ref("Pet") + ", {properties: {barks: {type: boolean}}}]}",
	"Shape: {properties: {is: {type: string}}, discriminator: {propertyName: is}}",
	"Circle: {allOf: [" + ref("Shape") + ", {required: [r], properties: {r: {type: number}}}]}",
	"Tree: {type: object, required: [kids], properties: {up: " + ref("Tree") + ", kids: {type: array, items: " + ref("Tree") + "}}}",
	"Chain: {type: object, nullable: true, required: [next], properties: {next: " + ref("Chain") + "}}",
	"User: {required: [id, password], properties: {id: {type: integer, readOnly: true}, password: {type: string, writeOnly: true}}}",
}

var _ = Describe("Stub", func() {
	DescribeTable("makes up a value from the schema",
		func(version, schema, want string) {
			Expect(stubbedBody(loaded(answering(version, schema, pets...)))).To(Equal(want))
		},
		EntryDescription("%s %s %.0s"),
		Entry(nil, "3.0.3", "{properties: {name: {type: string}, n: {type: integer}, ok: {type: boolean}, any: {}}}", `{"any":"any","n":1,"name":"name","ok":true}`),
		Entry(nil, "3.0.3", "{type: object, additionalProperties: {type: integer}}", `{"key1":1}`),
		Entry(nil, "3.0.3", "{type: array, nullable: true, items: {type: string, format: date-time}}", `["2024-01-15T09:30:00Z"]`),
		Entry(nil, "3.0.3", "{type: integer, minimum: 10, exclusiveMinimum: true, multipleOf: 5}", `15`),
		Entry(nil, "3.0.3", "{type: integer, format: int64, example: 9007199254740993}", `9007199254740993`),
		Entry(nil, "3.0.3", "{type: integer, example: many, default: 20}", `20`),
		Entry(nil, "3.0.3", "{type: string, nullable: true, enum: [null, b]}", `"b"`),
		Entry(nil, "3.0.3", "{allOf: [{type: integer, minimum: 3}, {multipleOf: 4}, {multipleOf: 6}]}", `12`),
		Entry(nil, "3.0.3", ref("Pet"), `{"kind":"cat","lives":1}`),
		Entry(nil, "3.0.3", ref("Shape"), `{"is":"Circle","r":1}`),
		Entry(nil, "3.0.3", ref("Tree"), `{"kids":[{"kids":[]}],"up":{"kids":[{"kids":[]}]}}`),
		Entry(nil, "3.0.3", ref("Chain"), `{"next":{"next":{"next":null}}}`),
		Entry(nil, "3.0.3", ref("User"), `{"id":1}`),
		Entry(nil, "3.0.3", "{items: "+ref("User")+", example: [{id: 7, password: x}, {id: eight}]}", `[{"id":7},{"id":1}]`),
		Entry(nil, "3.1.0", ref("User"), `{"id":1}`),
		Entry(nil, "3.1.0", "{type: ['null', integer], exclusiveMaximum: -4}", `-5`),
		Entry(nil, "3.1.0", "{const: null}", `null`),
		Entry(nil, "3.1.0", "{type: string, examples: [7, seven], minLength: 2}", `"seven"`),
		Entry(nil, "3.1.0", "{prefixItems: [{const: a}, {type: integer}], items: false}", `["a",1]`),
		Entry(nil, "3.1.0", "{type: array, minItems: 3, uniqueItems: true, items: {enum: [a, b, c]}}", `["a","b","c"]`),
	)

	DescribeTable("finds a value that passes the check",
		func(schema string) {
			api := loaded(answering("3.1.0", schema, pets...))
			Expect(stubbedBody(api)).To(Equal(stubbedBody(loaded(answering("3.1.0", schema, pets...)))))
		},
		EntryDescription("%s"),
		Entry(nil, `{type: string, pattern: '^[A-Z]{2}-\d{3,5}(x|y)?$'}`),
		Entry(nil, `{type: string, pattern: '^[a-z]+(-[a-z]+)*$', minLength: 12, maxLength: 12}`),
		Entry(nil, `{type: string, pattern: '^(?=.*[A-Z])(?=.*\d)(?=.*[!@#]).{8,}$'}`),
		Entry(nil, `{type: string, pattern: '^(?!a)[\u0061-\u007a]\p{Lu}$'}`),
		Entry(nil, `{type: string, pattern: '^id_', minLength: 9}`),
		Entry(nil, `{type: string, format: email, pattern: '^\w+@corp\.test$'}`),
		Entry(nil, `{type: string, format: email, maxLength: 8}`),
		Entry(nil, `{type: string, format: uri, minLength: 60}`),
		Entry(nil, `{type: string, maxLength: 0}`),
		Entry(nil, `{type: string, not: {enum: [string]}}`),
		Entry(nil, `{type: number, exclusiveMinimum: 0, exclusiveMaximum: 0.001}`),
		Entry(nil, `{type: number, minimum: 0.25, maximum: 0.25}`),
		Entry(nil, `{type: number, multipleOf: 0.07, minimum: 3}`),
		Entry(nil, `{type: array, minItems: 60, uniqueItems: true, items: {required: [id], properties: {id: {type: string, format: uuid}}}}`),
		Entry(nil, `{type: array, minItems: 5, uniqueItems: true, items: {type: integer, minimum: -2, maximum: 2, example: 1}}`),
		Entry(nil, `{type: array, contains: {const: 5}, minContains: 2, items: {type: integer}}`),
		Entry(nil, `{type: object, minProperties: 3, propertyNames: {pattern: '^[a-z]{2}$'}}`),
		Entry(nil, `{type: object, maxProperties: 1, required: [z], properties: {a: {}, z: {}}}`),
		Entry(nil, `{type: object, minProperties: 1, patternProperties: {'^x-': {type: integer}}, additionalProperties: false}`),
		Entry(nil, `{oneOf: [{type: object, properties: {a: {type: string}}}, {type: object, properties: {b: {type: string}}}]}`),
		Entry(nil, `{properties: {a: {type: string}, b: {type: string}}, oneOf: [{required: [a]}, {required: [b]}]}`),
		Entry(nil, `{oneOf: [{type: integer}, {type: number}]}`),
		Entry(nil, `{required: [a], properties: {a: {type: boolean}}, if: {properties: {a: {const: true}}}, then: {required: [b]}, else: {required: [c]}}`),
		Entry(nil, `{allOf: [{properties: {a: {}}}, {required: [b], properties: {b: {}}}], unevaluatedProperties: false, dependentRequired: {b: [a]}}`),
	)

	It("writes each format", func() {
		for _, formats := range []map[string]string{formatSamples, timeLayouts, {"byte": "", "binary": "", "regex": "", "made-up": ""}} {
			for format := range formats {
				Expect(stubbedBody(loaded(answering("3.0.0", "{type: string, format: "+format+"}")))).To(HavePrefix(`"`))
			}
		}
	})

	It("stays small when every schema refers to every other", func() {
		var schemas []string
		properties := ""
		for i := range 25 {
			properties += fmt.Sprintf("p%d: %s, ", i, ref(fmt.Sprint("S", i)))
		}
		for i := range 25 {
			schemas = append(schemas, fmt.Sprintf("S%d: {properties: {%s}}", i, properties))
		}
		Expect(len(stubbedBody(loaded(answering("3.0.0", ref("S0"), schemas...))))).To(BeNumerically("<", 50_000))
	})

	Context("with several operations", func() {
		var api *API
		BeforeEach(func() {
			api = loaded(`
openapi: 3.0.3
servers: [{url: /v1}]
paths:
  /pets:
    post:
      responses:
        400: {description: no}
        201:
          headers:
            Location: {required: true, schema: {type: string, format: uri}}
            X-Ids: {required: true, style: simple, schema: {type: array, minItems: 2, items: {type: integer}}}
            X-Page: {example: 4, schema: {type: integer}}
            Content-Length: {schema: {type: integer}}
          content:
            application/xml: {schema: {properties: {id: {type: integer}}}}
            application/json:
              schema: {required: [id], properties: {id: {type: integer}}}
              examples: {wrong: {value: {id: seven}}, right: {value: '{"id": 7}'}}
    delete: {responses: {204: {description: gone}}}
    put: {responses: {default: {content: {"*/*": {example: {id: seven}, schema: {properties: {id: {type: integer}}}}}}}}
    patch: {responses: {2xx: {content: {text/plain: {schema: {type: integer}}}}}}
    get: {responses: {200: {content: {application/json: {schema: {type: string, minLength: 2, maxLength: 1}}}}}}`)
		})

		It("gives the first success, its headers, and the first example that fits", func() {
			response, body := stubbed(api, "POST /v1/pets", "Accept", "*/*")
			Expect(response.StatusCode).To(Equal(201))
			Expect(body).To(Equal(`{"id":7}`))
			Expect(response.Header).To(And(HaveKeyWithValue("X-Page", []string{"4"}), HaveKeyWithValue("X-Ids", []string{"1,1"}), Not(HaveKey("Content-Length"))))
		})

		DescribeTable("answers in a described type",
			func(call, accept string, status int, contentType, want string) {
				response, body := stubbed(api, call, "Accept", accept)
				Expect([]any{response.StatusCode, response.Header.Get("Content-Type"), body}).To(Equal([]any{status, contentType, want}))
			},
			Entry(nil, "POST /v1/pets", "application/xml", 201, "application/xml", "<response><id>1</id></response>"),
			Entry(nil, "DELETE /v1/pets", "", 204, "", ""),
			Entry(nil, "PUT /v1/pets", "", 200, "application/json", `{"id":1}`),
			Entry(nil, "PATCH /v1/pets", "", 200, "text/plain", "1"),
		)

		DescribeTable("says why it has no answer",
			func(method, path string, status int, message string) {
				recorder := httptest.NewRecorder()
				api.Stub().ServeHTTP(recorder, httptest.NewRequest(method, path, nil))
				Expect(recorder).To(And(HaveHTTPStatus(status), HaveHTTPBody(ContainSubstring(message))))
			},
			Entry(nil, "GET", "/v1/cats", http.StatusNotFound, "no such path"),
			Entry(nil, "OPTIONS", "/v1/pets", http.StatusMethodNotAllowed, "DELETE, GET, PATCH, POST, PUT"),
			Entry(nil, "GET", "/pets", http.StatusInternalServerError, "GET /pets: it found no value that fits"),
		)
	})
})

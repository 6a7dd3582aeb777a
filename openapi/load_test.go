package openapi

import (
	"fmt"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"sync/atomic"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
	"golang.org/x/text/encoding/unicode"
)

func utf16(order unicode.Endianness, mark unicode.BOMPolicy) func(string) string {
	return func(s string) string {
		encoded, _ := unicode.UTF16(order, mark).NewEncoder().String(s)
		return encoded
	}
}

var _ = Describe("Load", func() {
	const inJSON = "{\n\t\"openapi\": \"3.1.0\",\n\t\"paths\": {\"\\/it\": {\"get\": {\"responses\": {\"200\": {\"content\": {\"application/json\": {\n" +
		"\t\t\"schema\": {\"$ref\": \"my%20parts/pet.yaml#/Pet\"}}}}}}}}\n}\n"

	DescribeTable("reads files as people save them, and those that they refer to",
		func(saved func(string) string) {
			for name, description := range map[string]string{"api.json": inJSON, "api.yaml": answering("3.0", "{$ref: './my parts/pet.yaml#/Pet'}")} {
				api, err := Load(save(name, saved(description),
					"my parts/pet.yaml", saved("Pet:\n  properties:\n    name: {$ref: ../name.json}\n    born: {type: string, example: 2020-02-03}\n    kin: {$ref: '#/Pet'}\n"),
					"name.json", saved(`{"enum": ["Zoë \ud83d\udc08"]}`)))
				Expect(err).NotTo(HaveOccurred())
				Expect(stubbedBody(api)).To(Equal(`{"born":"2020-02-03","kin":{},"name":"Zoë 🐈"}`))
			}
		},
		Entry("UTF-8", func(s string) string { return s }),
		Entry("a byte-order mark", func(s string) string { return "\uFEFF" + s }),
		Entry("CRLF", strings.NewReplacer("\n", "\r\n").Replace),
		Entry("CR", strings.NewReplacer("\n", "\r").Replace),
		Entry("UTF-16 LE", utf16(unicode.LittleEndian, unicode.UseBOM)),
		Entry("UTF-16 BE", utf16(unicode.BigEndian, unicode.UseBOM)),
		Entry("UTF-16 with no mark", utf16(unicode.LittleEndian, unicode.IgnoreBOM)),
	)

	It("reads anchors, merge keys and unquoted strings", func() {
		api := loaded("---\nx-code: &code {type: string, enum: [007, true]}\n" + answering("3.0.3", "{properties: {a: *code, b: {<<: *code, enum: [1.10]}}}") + "---\n")
		Expect(stubbedBody(api)).To(MatchJSON(`{"a": "007", "b": "1.10"}`))
	})

	It("follows $refs to paths, responses, parameters and examples", func() {
		api, err := Load(save("api.yaml", "openapi: 3.0.0\npaths: {/it: {$ref: it.yaml}}\nx-seven: {value: 7}", "it.yaml", `
get:
  parameters: [{$ref: "#/x-n"}]
  responses: {200: {$ref: "#/x-ok"}}
x-n: {name: n, in: query, schema: {type: integer}}
x-ok: {content: {application/json: {examples: {z: {$ref: "api.yaml#/x-seven"}, a: {value: 8}}}}}`))
		Expect(err).NotTo(HaveOccurred())
		Expect(stubbedBody(api)).To(Equal("7"))
		Expect(problemsOf(api, "GET /it?n=x", having(""), 0, payload{})).To(HaveLen(1))
	})

	DescribeTable("says what is wrong, and where",
		func(description, message string) {
			api, err := Load(save("api.yaml", description, "bad.json", "{\n\"type\": \"string\",\n}"))
			Expect(api).To(BeNil())
			Expect(err).To(MatchError(MatchRegexp(`^openapi: \S*api.yaml.*` + message)))
		},
		Entry(nil, "", "is empty"),
		Entry(nil, "<html>", `line 1: this is not an OpenAPI description`),
		Entry(nil, "\nswagger: '2.0'", "line 2: this is Swagger 2.0"),
		Entry(nil, "openapi: 3.2.0", `line 1: OpenAPI "3.2.0" is not supported`),
		Entry(nil, "openapi: 3.1.0\npaths: {}", "describes no operation"),
		Entry(nil, "openapi: 3.0.0\npaths:\n\t/it: {}", `line 3: .*"\\t/it: {}"`),
		Entry(nil, "openapi: 3.0.0\npaths:\n  /a: {}\n /b: {}", "line 4: "),
		Entry(nil, "openapi: 3.0.0\ninfo: a\x01\n", "line 2: "),
		Entry(nil, "openapi: 3.0.0\npaths:\n  /a: {}\n  /a: {}", `line 4: the key "/a" appears twice`),
		Entry(nil, "openapi: 3.0.0\ninfo: caf\xe9", "line 2: this is neither UTF-8 nor UTF-16"),
		Entry(nil, "openapi: 3.0.0\npaths: [a]", `line 2: "paths" must be an object, not a list`),
		Entry(nil, "openapi: 3.0.0\npaths:\n  /a: {get: {responses: {ok: {}}}}", `line 3: "ok" is not a status`),
		Entry(nil, "{\"openapi\": \"3.0.0\",\n\"paths\": {}\n\"info\": {}}", "line 3: invalid character"),
		Entry(nil, "{\"openapi\": \"3.0.0\",\n\"paths\":\n 7}", `line 3: "paths" must be an object`),
		Entry(nil, answering("3.0.0", "{type: int}"), `line 9: the type "int" is not one of`),
		Entry(nil, answering("3.0.0", "{minimum: low}"), `line 9: "minimum" must be a number`),
		Entry(nil, answering("3.0.0", "{pattern: '('}"), `line 9: the pattern "\(" is not`),
		Entry(nil, answering("3.0.0", ref("Pet")), `line 9: the \$ref "#/components/schemas/Pet" leads to nothing`),
		Entry(nil, answering("3.0.0", "\n                $ref: #/components/schemas/Pet"), `line 10: .* needs quotes`),
		Entry(nil, answering("3.0.0", "{$ref: gone.yaml}"), `line 9: .*gone.yaml: no such file`),
		Entry(nil, answering("3.0.0", "{$ref: bad.json}"), `line 9: .*bad.json, line 3: `),
		Entry(nil, answering("3.0.0", "{$ref: .}"), `line 9: .* is not a regular file`),
		Entry(nil, answering("3.1.0", ref("A"), "A: "+ref("B"), "B: "+ref("A")), `line 12: .* leads back to itself`),
		Entry(nil, answering("3.1.0", ref("A"), "A: {allOf: ["+ref("A")+"]}"), `line 12: this schema includes itself`),
		Entry(nil, "openapi: 3.0.0\npaths: &p {/a: *p}", `line 2: the alias "p" is inside its own anchor`),
		Entry(nil, "openapi: \"\\e[31m\"", `"\\x1b\[31m"`),
	)

	It("refuses aliases that multiply", func() {
		bomb := "openapi: 3.0.0\nx0: &x0 [a]\n"
		for i := range 40 {
			bomb += fmt.Sprintf("x%d: &x%[1]d [%s]\n", i+1, strings.Repeat(fmt.Sprintf("*x%d, ", i), 9))
		}
		Expect(Load(save("api.yaml", bomb))).Error().To(MatchError(ContainSubstring("aliases expand to more than")))
	})

	It("refuses allOfs that multiply", func() {
		schemas := []string{"S40: {}"}
		for i := range 40 {
			schemas = append(schemas, fmt.Sprintf("S%d: {allOf: [%s, %[2]s]}", i, ref(fmt.Sprint("S", i+1))))
		}
		Expect(Load(save("api.yaml", answering("3.0.0", ref("S0"), schemas...)))).Error().To(MatchError(ContainSubstring("or 100000 others")))
	})

	It("refuses a file that is too large or missing", func() {
		path := save("api.yaml", "")
		Expect(os.Truncate(path, maxFileSize+1)).To(Succeed())
		Expect(Load(path)).Error().To(MatchError(ContainSubstring("the limit is 32 MiB")))
		Expect(Load(path + ".gone")).Error().To(MatchError(fs.ErrNotExist))
	})

	It("fetches no $ref, $schema or $id", func() {
		var requests atomic.Int64
		server := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { requests.Add(1) }))
		DeferCleanup(server.Close)
		for _, address := range []string{server.URL, strings.TrimPrefix(server.URL, "http:")} {
			Expect(Load(save("api.yaml", answering("3.1.0", "{$ref: '"+address+"/pet.json'}")))).Error().To(MatchError(MatchRegexp(`line 9: .*pet.json.* it is remote`)))
		}
		api := loaded(answering("3.1.0", "{$ref: '"+server.URL+"/pet'}",
			"Pet: {$id: '"+server.URL+"/pet', $schema: '"+server.URL+"/meta', $defs: {n: {$anchor: n, const: 3}}, properties: {a: {$ref: '#/$defs/n'}, b: {$ref: '#n'}}}"))
		Expect(stubbedBody(api)).To(MatchJSON(`{"a": 3, "b": 3}`))
		Expect(requests.Load()).To(BeZero())
	})
})

package biloba_test

import (
	"encoding/json"
	"errors"
	"math"
	"math/big"
	"net/http"
	"net/netip"
	"strings"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var _ = Describe("Resemble", func() {
	type (
		object = map[string]any
		names  []string
		base   struct{ ID int }
		item   struct {
			base
			Name   string  `json:"title,omitempty"`
			Price  float64 `json:"price"`
			Sold   *bool
			Added  time.Time
			Note   any `json:"-"`
			hidden any
		}
		node struct {
			Name string
			Next *node
		}
	)
	no, noon := false, time.Date(2030, 1, 2, 12, 0, 0, 0, time.UTC)
	pen := item{base{7}, "pen", 3, &no, noon, "blue", noon}
	ring := func(first, second string) *node {
		n := &node{Name: first}
		n.Next = &node{second, n}
		return n
	}
	loop := func(n int) object {
		o := object{"n": n}
		o["a"], o["b"] = o, []any{o}
		return o
	}
	header := http.Header{"Content-Type": {"text/html"}, "Vary": {"a", "b"}}

	DescribeTable("matches", func(actual, expected any) { Expect(actual).To(biloba.Resemble(expected)) },
		Entry("the keys given", object{"a": 1.0, "b": 2}, map[string]int{"a": 1}),
		Entry("named types", biloba.Properties{"a": []any{"x"}}, map[string]names{"a": {"x"}}),
		Entry("non-zero fields through pointers", &pen, item{Name: "pen", Sold: &no}),
		Entry("unexported fields", pen, &item{base: base{7}, hidden: BeTemporally("==", noon)}),
		Entry("a struct against JSON", `{"ID":7,"title":"pen","sold":false,"Added":"2030-01-02T13:00:00+01:00"}`, item{base{7}, "pen", 0, &no, noon, "x", nil}),
		Entry("a map against a struct", pen, object{"title": "pen", "Price": 3, "id": 7, "added": "2030-01-02T12:00:00Z"}),
		Entry("another struct type", pen, struct{ Price any }{BeNumerically(">", 2)}),
		Entry("an instant in another zone", noon.In(time.FixedZone("", 3600)), noon),
		Entry("headers", header, object{"content-type": "text/html", "Content-Type": HavePrefix("text/"), "vary": names{"a", "b"}}),
		Entry("bytes", []byte("\ufeff[1, {\"a\": null}]"), []any{1, object{"a": nil}}),
		Entry("raw messages", object{"a": json.RawMessage(`3`), "b": `{"c":1,"d":2}`}, json.RawMessage(`{"a":3,"b":{"c":1}}`)),
		Entry("text against bytes", []byte("hi"), "hi"),
		Entry("nil", []any{nil, (*item)(nil), names(nil), nil}, []any{(*node)(nil), nil, nil, BeNil()}),
		Entry("number keys", `{"7":"x"}`, map[int]string{7: "x"}),
		Entry("numbers", []any{0.1, uint8(2), json.Number("3.0"), math.NaN()}, []any{float32(0.1), 2.0, 3, math.NaN()}),
		Entry("large integers", `[9007199254740993,18446744073709551615]`, []any{big.NewInt(1<<53 + 1), uint64(math.MaxUint64)}),
		Entry("values that are text in JSON", `["127.0.0.1"]`, []any{netip.MustParseAddr("127.0.0.1")}),
		Entry("cyclic structs", ring("a", "b"), ring("a", "b")),
		Entry("cyclic maps", loop(1), loop(1)),
	)

	DescribeTable("lists differences", func(actual, expected any, lines ...string) {
		m := biloba.Resemble(expected)
		Expect(m.Match(actual)).To(BeFalse())
		_, listed, _ := strings.Cut(m.FailureMessage(actual), "but it differs:\n    ")
		prefixes := make([]any, len(lines))
		for i, line := range lines {
			prefixes[i] = HavePrefix(line)
		}
		Expect(strings.Split(listed, "\n    ")).To(HaveExactElements(prefixes...))
	},
		Entry("by path", `{"items":[1,2,{"price":3}]}`, object{"items": []any{1, 2, object{"price": 4}}, "a b": nil},
			`["a b"]: missing, expected nil`, "items[2].price: 3, expected 4"),
		Entry("in a nested Resemble", object{"a": object{"b": 1}}, object{"a": biloba.Resemble(object{"b": "1"})}, `a.b: 1, expected "1"`),
		Entry("of a short slice", names{"b"}, names{"a", "b"}, "length 1, expected 2", `[0]: "b", expected "a"`, `[1]: missing, expected "b"`),
		Entry("of a long slice", names{"a", "b"}, names{"a"}, "length 2, expected 1", `[1]: "b", expected no more`),
		Entry("of fields", pen, item{base: base{8}, Added: noon.Add(1), hidden: 1}, "ID: 7, expected 8", "Added: 2030-01-02T12:00:00Z, expected 2030", "hidden: 2030"),
		Entry("by json name", object{"title": "ink"}, item{Name: "pen", Price: 1}, `title: "ink", expected "pen"`, "price: missing"),
		Entry("of a matcher", object{"a": "x"}, object{"a": HavePrefix("y")}, "a: Expected <string>: x to have prefix <string>: y"),
		Entry("of a matcher's error", object{"a": 1}, object{"a": HavePrefix("y")}, "a: 1, which the matcher cannot take: HavePrefix"),
		Entry("of large integers", `[9007199254740993]`, []int64{1 << 53}, "[0]: 9007199254740993, expected 9007199254740992"),
		Entry("of signs", []any{-1, big.NewInt(-2)}, []any{uint64(math.MaxUint64), big.NewInt(2)}, "[0]: -1", "[1]: -2, expected 2"),
		Entry("of text that is not JSON", "{} x", object{}, `"{} x" is not JSON`),
		Entry("of nil", nil, object{}, "nil, expected {}"),
		Entry("of a nil pointer", (*biloba.Request)(nil), biloba.Request{Status: 200}, "nil, expected"),
		Entry("of kinds", []any{names{}, object{}, 0, ""}, []any{object{}, names{}, nil, false}, "[0]: [], expected {}", "[1]: {}, expected []", "[2]: 0, expected nil", `[3]: "", expected false`),
		Entry("of a repeated header", header, object{"Vary": "a"}, `Vary: ["a", "b"], expected "a"`),
		Entry("of errors", errors.New("a"), errors.New("b"), `s: "a", expected "b"`),
		Entry("once in a cycle", ring("a", "b"), ring("a", "c"), `Next.Name: "b", expected "c"`),
		Entry("once in cyclic maps", loop(1), loop(2), "n: 1, expected 2"),
		Entry("with control codes spelled out", "\x1b[2J", "", `"\x1b[2J", expected ""`),
	)

	It("shows both sides briefly", func() {
		m := biloba.Resemble(item{Name: "pen", Note: HavePrefix("b")})
		Expect(m.NegatedFailureMessage(base{7})).To(Equal("Expected\n    {ID: 7}\nnot to resemble\n    {Name: \"pen\", Note: HavePrefix{Prefix: \"b\"}}"))
		m = biloba.Resemble(make([]bool, 5000))
		Expect(m.Match(make([]int, 5000))).To(BeFalse())
		Expect(m.FailureMessage(make([]int, 5000))).To(And(HaveSuffix("and 4950 more"), MatchRegexp(`0, …\]`)))
	})
})

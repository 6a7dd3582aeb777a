package secret_test

import (
	"encoding/base64"
	"encoding/json"
	"fmt"
	"html"
	"math/rand/v2"
	"net/url"
	"strconv"
	"strings"
	"testing"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba/internal/secret"
	"github.com/onsi/biloba/internal/text"
)

func TestSecret(t *testing.T) {
	RegisterFailHandler(Fail)
	RunSpecs(t, "Secret")
}

const key = "Zq7mK4vXw9pL2"

var v *secret.Vault

var _ = BeforeEach(func() { v = new(secret.Vault) })

var _ = It("removes a secret under any three layers of escapes, and nothing around it", func() {
	inside := func(quoted string) string { return quoted[1 : len(quoted)-1] }
	escapes := []func(string) string{url.QueryEscape, url.PathEscape, html.EscapeString,
		func(s string) string { return inside(strconv.QuoteToASCII(s)) },
		func(s string) string { quoted, _ := json.Marshal(s); return inside(string(quoted)) },
	}
	random, alphabet := rand.New(rand.NewPCG(1, 2)), []rune(`abXY019 +-/=&<>"'é€😀!*~@`)
	for range 500 {
		value := "k"
		for range 10 {
			value += string(alphabet[random.IntN(len(alphabet))])
		}
		v = new(secret.Vault)
		v.Declare(value + "z")
		spelt := value + "z"
		for range random.IntN(4) {
			spelt = escapes[random.IntN(len(escapes))](spelt)
		}
		Expect(v.Text("a%20b "+spelt+" &amp; c")).To(Equal("a%20b [redacted] &amp; c"), "%q as %q", value, spelt)
	}
})

var _ = It("removes a secret from base64 at each alignment, in both alphabets", func() {
	const value = "???>>>~~~Zq7mK4"
	v.Add(value)
	for _, encoding := range []*base64.Encoding{base64.StdEncoding, base64.RawURLEncoding} {
		for _, before := range []string{"", "a", "ab", "ada:"} {
			coded := encoding.EncodeToString([]byte(before + value + "!"))
			for _, spelt := range []string{coded, url.QueryEscape(coded)} {
				Expect(v.Text(spelt)).To(MatchRegexp(`^.{0,5}\[redacted\].{0,9}$`))
			}
		}
	}
})

var _ = It("removes a secret wherever Clip has cut it", func() {
	value := `eyJ"é` + strings.Repeat("Zx9", 20)
	v.Add(value)
	for limit := len("id=") + 4; limit < len("id="+value)-1; limit++ {
		clipped := text.Clip("id="+value, limit)
		Expect(v.Text(clipped)).To(HavePrefix("id=[redacted]… ("))
		Expect(v.Text(fmt.Sprintf("%q", clipped))).To(HavePrefix(`"id=[redacted]… (`))
	}
	Expect(v.Text("Loading… done")).To(Equal("Loading… done"))
})

var _ = DescribeTable("finds a secret by its name", func(format string) {
	v.Scan(fmt.Sprintf(format, key))
	Expect(v.Text("saw " + key)).To(Equal("saw [redacted]"))
},
	Entry(nil, "https://ada:%s@host/"), Entry(nil, "/a?x=1&api_key=%s&y=2"), Entry(nil, "/a#access_token=%s"), Entry(nil, "/cb?code=%s"),
	Entry(nil, "/login?next=%%2Fa%%3Ftoken%%3D%s%%26b"), Entry(nil, `{"user":{"refreshToken": "%s"}}`), Entry(nil, `"{\"client_secret\":\"%s\"}"`),
	Entry(nil, `{password: '%s'}`), Entry(nil, `setItem("jwt", "%s")`), Entry(nil, `document.cookie = "a=%s; path=/"`),
	Entry(nil, "Authorization: Bearer %s"), Entry(nil, "?user%%5Bpassword_confirmation%%5D=%s"), Entry(nil, "the token: %s."),
	Entry(nil, "Content-Disposition: form-data; name=\"pin\"\r\n\r\n%s\r\n--"),
)

var _ = It("leaves ordinary text alone", func() {
	v.Headers(map[string]string{"Cookie": "theme=dark; sidebar=hidden; user=alice; tz=Europe/Berlin; session=deleted; layout=columns12", "Access-Control-Allow-Credentials": "true"})
	v.Received([]byte(`{"password":"Password","forgotPassword":"Forgot your password?","token_type":"Bearer","key":"PROJ-123456","resetPassword":"/reset"}`))
	v.Field("hidden\nhas_password", "true", false)
	v.Named("document.cookie", "theme=dark")
	v.Shown("#auth", "signed-out")
	v.Add("password")
	v.Add("apples")
	for _, s := range []string{
		`theme=dark <div hidden> alice signed-out Europe/Berlin deleted columns12 "true"`, "Forgot your password? Password PROJ-123456 Bearer /reset",
		`SetValue on "#password": <input type="password" name="password">`, "#password:focus-visible", `{"password":1,"apples":2} pineapples`,
		`const token = response.token; fetch(url, {credentials: "same-origin"})`, "?sort=name&code=US&key=Enter", "http://127.0.0.1:8080/a@b",
	} {
		Expect(v.Text(s)).To(Equal(s))
	}
	Expect(v.Text(`typed "password" and apples`)).To(Equal(`typed "[redacted]" and [redacted]`))
	Expect(v.Name("buys apples")).To(Equal("buys apples"))
})

var _ = It("keeps what is typed, but not each of its beginnings", func() {
	for _, value := range []string{"correct7", "correct72"} {
		for i := range value {
			v.Field("password", value[:i+1], true)
		}
		v.EndEdit()
	}
	Expect(v.Text("corr correct correct7 correct72")).To(Equal("corr correct [redacted] [redacted]"))
})

var _ = It("forgets a plain word after its spec, and the oldest secrets past the cap, but none that was declared", func() {
	v.Add("setup")
	v.BeginSpec()
	v.Add("apples")
	v.Add(key)
	v.Declare("pears")
	v.BeginSpec()
	Expect(v.Text("setup apples pears " + key)).To(Equal("[redacted] apples [redacted] [redacted]"))
	for i := range 10000 {
		v.Add(fmt.Sprintf("%dtoken-x", i))
	}
	Expect(v.Text("pears 9999token-x " + key)).To(Equal("[redacted] [redacted] " + key))
})

var _ = It("redacts every string of a value, and only the text and values of markup", func() {
	type inner struct {
		Any  any
		Map  map[string][]string
		HTML string `redact:"html"`
		Kind string `redact:"-"`
	}
	page := func(word, key string) string {
		frame := `<p title="` + word + `">` + key + `</p>`
		return `<style>.hidden > a, .grid {display: grid; content: "` + key + `"}</style><grid grid="" class="grid" style="display:grid" data-a="` + key +
			`">` + word + ` &lt; 2</grid><iframe srcdoc="` + html.EscapeString(frame) + `"></iframe>`
	}
	v.Add("grid")
	value := []*inner{{Any: key, Map: map[string][]string{"grid": {"?token=" + key}}, HTML: page("grid", key), Kind: "grid"}, nil}
	v.Struct(&value)
	Expect(*value[0]).To(Equal(inner{"[redacted]", map[string][]string{"grid": {"?token=[redacted]"}}, page("[redacted]", "[redacted]"), "grid"}))
})

func BenchmarkRequest(b *testing.B) {
	v := new(secret.Vault)
	headers := map[string]string{"Accept": "*/*", "Accept-Encoding": "gzip", "User-Agent": "Mozilla/5.0", "Host": "shop.test", "Sec-Fetch-Mode": "cors",
		"Sec-Fetch-Site": "same-origin", "Referer": "http://shop.test/items?page=2", "Cookie": "theme=dark; session=" + key}
	for b.Loop() {
		v.Scan("http://shop.test/api/items?page=2&sort=name")
		v.Headers(headers)
	}
}

func BenchmarkText(b *testing.B) {
	v := new(secret.Vault)
	for i := range 1000 {
		v.Add(fmt.Sprint(i, key))
	}
	line := strings.Repeat(`console.log: loaded {items: 12, next: "/items?page=2"} `, 20)
	b.SetBytes(int64(len(line)))
	for b.Loop() {
		v.Text(line)
	}
}

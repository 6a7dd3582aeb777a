package env_test

import (
	"testing"
	"time"

	"github.com/onsi/biloba/internal/env"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

func TestEnv(t *testing.T) {
	RegisterFailHandler(Fail)
	RunSpecs(t, "Env Suite")
}

const name = "BILOBA_SETTING"

var _ = Describe("Bool", func() {
	DescribeTable("reads each spelling, in any case", func(want bool, values ...string) {
		for _, value := range values {
			GinkgoT().Setenv(name, value)
			Expect(env.Bool(name)).To(Equal(want), value)
		}
	},
		Entry("true", true, "true", "TRUE", "1", "yes", "Yes", "on", " oN\n"),
		Entry("false", false, "false", "False", "0", "no", "NO", "off", "", " "),
	)

	It("is false when unset", func() {
		Expect(env.Bool(name)).To(BeFalse())
	})

	DescribeTable("quotes anything else", func(value, quoted string) {
		GinkgoT().Setenv(name, value)
		Expect(env.Bool(name)).Error().To(MatchError("BILOBA_SETTING=" + quoted + " is not a boolean: use true/false, 1/0, yes/no or on/off"))
	},
		Entry(nil, "t", `"t"`),
		Entry(nil, "2", `"2"`),
		Entry("an escape sequence", "\x1b[2J", `"\x1b[2J"`),
	)
})

var _ = Describe("Duration", func() {
	DescribeTable("reads a duration", func(value string, want time.Duration) {
		GinkgoT().Setenv(name, value)
		Expect(env.Duration(name, time.Minute)).To(Equal(want))
	},
		Entry(nil, "4s", 4*time.Second),
		Entry(nil, " 1.5ms ", 1500*time.Microsecond),
		Entry("or falls back", "", time.Minute),
	)

	DescribeTable("quotes anything else", func(value string) {
		GinkgoT().Setenv(name, value)
		Expect(env.Duration(name, time.Minute)).Error().To(MatchError(`BILOBA_SETTING="` + value + `" is not a positive duration: use a number with a unit, such as 4s or 500ms`))
	},
		Entry(nil, "4"), Entry(nil, "0s"), Entry(nil, "-1s"), Entry(nil, "soon"),
	)
})

var _ = DescribeTable("Get drops what surrounds a value", func(value, want string) {
	GinkgoT().Setenv(name, value)
	Expect(env.Get(name)).To(Equal(want))
},
	Entry(nil, " a b\r", "a b"),
	Entry(nil, "\" C:\\Program Files\\chrome.exe\" \r\n", `C:\Program Files\chrome.exe`),
	Entry(nil, `'"2/5"'`, "2/5"),
	Entry(nil, `""`, ""),
	Entry(nil, `"`, `"`),
	Entry(nil, `If-Match: "x"`, `If-Match: "x"`),
)

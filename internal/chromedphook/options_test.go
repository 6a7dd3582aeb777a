package chromedphook

import (
	"errors"
	"io"
	"os/exec"
	"reflect"
	"slices"
	"time"

	"github.com/chromedp/chromedp"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

type options = []chromedp.ExecAllocatorOption

var _ = Describe("ReadOptions", func() {
	defaults := []Flag{{"headless", true}, {"lang", "en"}}
	untouched := Settings{Flags: defaults, StartTimeout: time.Minute}
	mustRead := func(opts ...chromedp.ExecAllocatorOption) Settings {
		GinkgoHelper()
		s, err := ReadOptions(defaults, time.Minute, opts)
		Expect(err).NotTo(HaveOccurred())
		return s
	}

	It("gives the defaults, and no browser, when there are no options", func() {
		Expect(mustRead()).To(Equal(untouched))
	})

	DescribeTable("reads what the installed chromedp stores for", func(option chromedp.ExecAllocatorOption, field string, want any) {
		Expect(mustRead(option)).To(HaveField(field, want))
	},
		Entry("ExecPath", chromedp.ExecPath("/absent/chrome"), "ExecPath", "/absent/chrome"),
		Entry("a new Flag", chromedp.Flag("v", 1), "Flags", []Flag{{"headless", true}, {"lang", "en"}, {"v", 1}}),
		Entry("a Flag that is turned off", chromedp.Flag("headless", false), "Flags", []Flag{{"headless", false}, {"lang", "en"}}),
		Entry("VisibleWindow", chromedp.VisibleWindow, "Flags", Not(ContainElement(HaveField("Name", "headless")))),
		Entry("Env", chromedp.Env("A=1", "B=2"), "Env", []string{"A=1", "B=2"}),
		Entry("NoInheritEnv", chromedp.NoInheritEnv, "NoInheritEnv", true),
		Entry("WSURLReadTimeout", chromedp.WSURLReadTimeout(time.Second), "StartTimeout", time.Second),
		Entry("CombinedOutput", chromedp.CombinedOutput(io.Discard), "Output", BeIdenticalTo(io.Discard)),
	)

	It("reads what the installed chromedp stores for ModifyCmdFunc", func() {
		var cmd exec.Cmd
		mustRead(chromedp.ModifyCmdFunc(func(c *exec.Cmd) { c.Dir = "modified" })).ModifyCmd(&cmd)
		Expect(cmd.Dir).To(Equal("modified"))
	})

	It("agrees with the command that chromedp itself builds", func(ctx SpecContext) {
		var cmd *exec.Cmd
		caught := errors.New("caught before it started")
		opts := options{
			chromedp.ExecPath("/absent/chrome"), chromedp.Flag("b", "1"), chromedp.Flag("a", true), chromedp.Flag("off", false), chromedp.Flag("b", "2"),
			chromedp.NoInheritEnv, chromedp.Env("A=1"), chromedp.ModifyCmdFunc(func(c *exec.Cmd) { cmd, c.Err = c, caught }),
		}
		allocating, cancel := chromedp.NewExecAllocator(ctx, opts...)
		defer cancel()
		Expect(chromedp.FromContext(allocating).Allocator.Allocate(allocating)).Error().To(MatchError(caught))

		const changed = "chromedp has changed how its options become a command, so internal/chrome may have to follow"
		Expect(cmd.Args[:3]).To(Equal([]string{"/absent/chrome", "--b=2", "--a"}), changed)
		Expect(cmd.Args).NotTo(ContainElement(HavePrefix("--off")), changed)
		Expect(ReadOptions(nil, time.Minute, opts)).To(And(
			HaveField("ExecPath", cmd.Args[0]), HaveField("Env", cmd.Env), HaveField("Flags", []Flag{{"b", "2"}, {"a", true}, {"off", false}}),
		), changed)
	})

	Describe("with a later chromedp", func() {
		// changing simulates one, whose allocator has the fields that change returns.
		changing := func(change func(fields []any) []any) fieldLister {
			return func(opts ...chromedp.ExecAllocatorOption) []any { return change(allocatorFields(opts...)) }
		}
		// wrapping simulates one that keeps each field of a kind inside a type of its own.
		wrapping := func(kinds ...reflect.Kind) fieldLister {
			return changing(func(fields []any) []any {
				for i, field := range fields {
					if slices.Contains(kinds, reflect.ValueOf(field).Kind()) {
						fields[i] = [1]any{field}
					}
				}
				return fields
			})
		}

		It("finds fields that have moved", func() {
			reversed := changing(func(fields []any) []any { slices.Reverse(fields); return fields })
			opts := options{chromedp.ExecPath("/absent/chrome"), chromedp.Env("A=1"), chromedp.Flag("v", "1"), chromedp.NoInheritEnv, chromedp.CombinedOutput(io.Discard)}
			Expect(readOptions(reversed, defaults, time.Minute, opts)).To(Equal(mustRead(opts...)))
		})

		It("keeps the default of a setting that it cannot read, if no option changes it", func() {
			opts := options{chromedp.ExecPath("/absent/chrome")}
			Expect(readOptions(wrapping(reflect.Map, reflect.Slice, reflect.Int64, reflect.Func), defaults, time.Minute, opts)).To(Equal(mustRead(opts...)))
		})

		DescribeTable("names an option that it cannot read", func(kind reflect.Kind, option chromedp.ExecAllocatorOption, name string) {
			Expect(readOptions(wrapping(kind), defaults, time.Minute, options{option})).Error().
				To(MatchError("this version of chromedp is not supported (Biloba cannot read what its option " + name + " sets): use v0.24"))
		},
			Entry("Flag", reflect.Map, chromedp.Flag("lang", "de"), "Flag"),
			Entry("NoInheritEnv", reflect.Bool, chromedp.NoInheritEnv, "NoInheritEnv"),
			Entry("ModifyCmdFunc", reflect.Func, chromedp.ModifyCmdFunc(func(*exec.Cmd) {}), "ModifyCmdFunc"),
		)

		It("works without options, and refuses any, if it can see no field at all", func() {
			opaque := changing(func([]any) []any { return nil })
			Expect(readOptions(opaque, defaults, time.Minute, nil)).To(Equal(untouched))
			Expect(readOptions(opaque, defaults, time.Minute, options{chromedp.NoInheritEnv})).Error().To(MatchError(ContainSubstring("NoInheritEnv")))
		})
	})
})

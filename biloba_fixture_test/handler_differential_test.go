package biloba_fixture_test

import (
	"fmt"
	"maps"
	"os"
	"regexp"
	"slices"
	"strings"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

// loopbackDifference is a row of the table of differences in docs/routed-handlers.md.
type loopbackDifference struct {
	// row is the text of the row's first cell.
	row string
	// covers is a regular expression for the "case/delivery/fact" names that may differ.
	covers string
	// witness is a case in which one of them must differ, or else the row is out of date.
	witness string
}

var loopbackDifferences = []loopbackDifference{
	{"HTTP cache", "(a fresh response in the cache|revalidation|Vary)/.*/body.*", "a fresh response in the cache"},
	{"The `cache` option of `fetch`", "the cache modes of fetch/.*/request header (Cache-Control|Pragma).*", "the cache modes of fetch"},
	{"`Sec-Fetch-Mode`", "a no-cors request/.*/request header Sec-Fetch-Mode", "a no-cors request"},
	{"`Sec-Fetch-Dest`", "a media element's request/.*/request header Sec-Fetch-Dest", "a media element's request"},
	{"`credentials: \"omit\"`", "credentials that are omitted after a login/.*", "credentials that are omitted after a login"},
	{"Resource Timing", "Resource Timing/.*/timing", "Resource Timing"},
	{"Upload progress", "the progress of an upload/.*", "the progress of an upload"},
	{"Speculation rules", "a prefetch by speculation rules/.*", "a prefetch by speculation rules"},
}

var handlerCases = slices.Concat(requestCases, responseCases, browserRuleCases, trafficCases)

func (f handlerFacts) String() string {
	var lines strings.Builder
	for _, name := range slices.Sorted(maps.Keys(f)) {
		fmt.Fprintf(&lines, "%s: %s\n", name, f[name])
	}
	return lines.String()
}

// compareCase runs a case on both sites in each delivery, and describes each fact that differs, by "case/delivery/fact".
func compareCase(c handlerCase, number int, served, routed *caseSite) handlerFacts {
	GinkgoHelper()
	differences := handlerFacts{}
	for _, d := range deliveries {
		if c.plainOnly && d.name != "plain" {
			continue
		}
		directory := fmt.Sprint(d.name, number)
		served.clearCookies()
		routed.clearCookies()
		var want handlerFacts
		oracle := make(chan error, 1)
		go func() {
			var err error
			want, err = served.run(c, d, directory)
			oracle <- err
		}()
		got, _ := routed.run(c, d, directory)
		Expect(<-oracle).To(Succeed())
		Expect(want.String()).To(And(ContainSubstring(c.shows), Not(ContainSubstring("script error"))), "the %s case with a real server", d.name)

		both := maps.Clone(want)
		maps.Copy(both, got)
		for name := range both {
			if quotedFact(want, name) != quotedFact(got, name) {
				differences[c.name+"/"+d.name+"/"+name] = fmt.Sprintf("%s with a server, %s with a route", quotedFact(want, name), quotedFact(got, name))
			}
		}
	}
	return differences
}

func quotedFact(facts handlerFacts, name string) string {
	if value, ok := facts[name]; ok {
		return fmt.Sprintf("%q", value)
	}
	return "nothing"
}

var _ = Describe("A handler behind a route and behind a real server", func() {
	compareOn := func(where, scheme string, known []loopbackDifference) {
		Describe(where, Ordered, ContinueOnFailure, func() {
			var served, routed *caseSite
			BeforeAll(func() { served, routed = realSite(scheme), routedSite(scheme) })

			for number, c := range handlerCases {
				if c.secureOnly && scheme == "http" {
					continue
				}
				It("agree on "+c.name, func() {
					differences := compareCase(c, number, served, routed)
					unlisted := maps.Clone(differences)
					var gone []string
					for _, k := range known {
						covers := regexp.MustCompile("^(?:" + k.covers + ")$").MatchString
						maps.DeleteFunc(unlisted, func(name, _ string) bool { return covers(name) })
						if k.witness == c.name && !slices.ContainsFunc(slices.Collect(maps.Keys(differences)), covers) {
							gone = append(gone, k.row)
						}
					}
					if len(unlisted) > 0 {
						Fail("These facts differ:\n" + unlisted.String())
					}
					Expect(gone).To(BeEmpty(), "the docs list a difference that has gone")
				})
			}
		})
	}
	compareOn("on a made-up https host", "https", nil)
	compareOn("on a made-up http host", "http", nil)
	compareOn("on loopback", "", loopbackDifferences)

	It("differ on loopback in just the ways that the docs list", func() {
		page, err := os.ReadFile("../docs/routed-handlers.md")
		Expect(err).NotTo(HaveOccurred())
		_, section, found := strings.Cut(string(page), "## Differences")
		Expect(found).To(BeTrue(), "the page has no section on differences")
		section, _, _ = strings.Cut(section, "\n## ")
		var documented, known []string
		for _, row := range regexp.MustCompile(`(?m)^\| (.+?) \|`).FindAllStringSubmatch(section, -1)[1:] {
			documented = append(documented, row[1])
		}
		for _, k := range loopbackDifferences {
			known = append(known, k.row)
			Expect(handlerCases).To(ContainElement(Satisfy(func(c handlerCase) bool { return c.name == k.witness })), "no case is named %q", k.witness)
		}
		Expect(documented).To(ConsistOf(slices.Compact(known)))
	})
})

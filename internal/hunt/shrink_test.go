package hunt_test

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/onsi/biloba/internal/hunt"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

var _ = Describe("Shrink", func() {
	numbered := func(n int) (ids []string) {
		for i := range n {
			ids = append(ids, fmt.Sprint(i))
		}
		return ids
	}

	It("finds exactly the ids that a failure needs, and asks about no set twice", func() {
		random := rand.New(rand.NewPCG(1, 2))
		for range 300 {
			ids := numbered(1 + random.IntN(24))
			var needed []string
			for _, i := range random.Perm(len(ids))[:1+random.IntN(min(len(ids), 5))] {
				needed = append(needed, ids[i])
			}
			asked := map[string]bool{"[]": true}
			got, found := hunt.Shrink(ids, func(set []string) bool {
				Expect(asked[fmt.Sprint(set)]).To(BeFalse(), "asked about %v", set)
				asked[fmt.Sprint(set)] = true
				return !slices.ContainsFunc(needed, func(id string) bool { return !slices.Contains(set, id) })
			})
			Expect(found).To(BeTrue())
			Expect(got).To(ConsistOf(needed))
		}
	})

	It("finds a single cause that the other disturbances mask", func() {
		got, _ := hunt.Shrink(numbered(5), func(set []string) bool { return slices.Equal(set, []string{"3"}) })
		Expect(got).To(Equal([]string{"3"}))
	})

	It("says so when nothing fails", func() {
		for n := range 4 {
			_, found := hunt.Shrink(numbered(n), func([]string) bool { return false })
			Expect(found).To(BeFalse())
		}
	})
})

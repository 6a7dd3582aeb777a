package shake_test

import (
	"fmt"
	"testing"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba/internal/shake"
)

func TestShake(t *testing.T) {
	RegisterFailHandler(Fail)
	RunSpecs(t, "Shake")
}

var _ = It("decides by identity and not by order, within the budget", func() {
	settings := shake.Settings{Seed: uint64(GinkgoRandomSeed()), Budget: 100 * time.Millisecond}
	decideAll := func(order func(int) int) map[int]time.Duration {
		plan, delays := settings.For("a spec"), map[int]time.Duration{}
		for i := range 200 {
			if d, late := plan.Decide(shake.Response, fmt.Sprint("GET /", order(i))); late {
				delays[order(i)] = d.Delay
			}
		}
		return delays
	}
	forwards := decideAll(func(i int) int { return i })
	Expect(decideAll(func(i int) int { return 199 - i })).To(Equal(forwards))
	Expect(len(forwards)).To(BeNumerically("~", 100, 50))
	Expect(forwards).To(HaveEach(BeNumerically("~", 65*time.Millisecond, 35*time.Millisecond)))
})

var _ = It("leaves ports, timestamps and random ids out of an identity", func() {
	Expect(shake.Stable("GET http://127.0.0.1:4711/a/12?t=1797731748123&r=0.1234567&id=123e4567-e89b-12d3-a456-426614174000")).
		To(Equal("GET /a/12?t=*&r=*&id=*"))
})

var _ = It("reads the record that it writes", func() {
	record := shake.Record{Seed: 7, Disturbances: []shake.Disturbance{{ID: "0a1b2c", Words: "GET /a answers after GET /b"}}, Replay: "go test"}
	parsed, ok := shake.Parse(record.String())
	Expect(ok).To(BeTrue())
	Expect(parsed).To(Equal(record))
})

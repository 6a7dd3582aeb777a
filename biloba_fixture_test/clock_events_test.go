package biloba_fixture_test

import (
	"fmt"
	"time"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"

	"github.com/onsi/biloba"
)

var _ = onBothTracks("Events under the fake clock", func(track func(*biloba.Biloba) *biloba.Biloba, _ bool) {
	past, future := time.Date(2001, 2, 3, 4, 5, 6, 0, time.UTC), time.Date(2099, 2, 3, 4, 5, 6, 0, time.UTC)

	It("keep the time at which they were made", func() {
		clock := b.InstallClock(past)
		visit(`<button onclick="window.last = event">Go</button>`)
		b.Run(`window.start = performance.now(); window.early = new Event("early")`)
		clock.RunFor(time.Hour)
		track(b).Click("button")
		clock.RunFor(time.Minute)
		Expect(`[early.timeStamp - start, last.timeStamp - start]`).To(b.EvaluateTo([]int{0, 3600_000}))
		Expect(`performance.timeOrigin + last.timeStamp`).To(b.EvaluateTo(past.Add(time.Hour).UnixMilli()))
		clock.SetTime(future)
		Expect(`performance.timeOrigin + performance.now()`).To(b.EvaluateTo(future.UnixMilli()))
	})

	// Each click is heard by the button and by the row around it, and the second row is rendered later.
	const app = `{data: () => ({rows: 1, heard: []}), template: '<main><p v-for="n in rows" @click="heard.push(n)">' +
		'<button :id="\'add\' + n" @click="rows++"><b>Add</b></button></p><output>{{rows}}: {{heard.join()}}</output></main>'}`

	DescribeTable("reach the listeners of", func(script, mount string) {
		page := `<div id="app"></div><script src="` + npmFile(script) + `"></script><script>` + fmt.Sprintf(mount, app) + `</script>`
		for _, start := range []time.Time{past, future} {
			for _, installFirst := range []bool{true, false} {
				By(fmt.Sprintf("a clock at %s, installed before the page loads: %t", start, installFirst))
				tab := b.NewTab()
				if !installFirst {
					tab.Navigate(servePage(page))
				}
				clock := tab.InstallClock(start)
				if installFirst {
					tab.Navigate(servePage(page))
				}
				track(tab).Click("#add1 b")
				clock.RunFor(time.Hour)
				track(tab).Click("#add2 b")
				track(tab).Click("#add3 b")
				clock.SetTime(start.Add(-time.Hour))
				clock.Resume()
				track(tab).Click("#add4 b")
				track(tab).Click("#add5 b")
				Expect("output").To(tab.HaveText("6: 1,2,3,4,5"))
			}
		}
	},
		Entry("Vue 2", "vue2/dist/vue.min.js", `new Vue(%s).$mount("#app")`),
		Entry("Vue 3", "vue/dist/vue.global.prod.js", `Vue.createApp(%s).mount("#app")`),
	)
})

package main

import (
	"fmt"
	"html"
	"slices"
	"strings"
)

// The chart paints its own background, so that it is legible even where a page's theme differs from
// the system's.
const chartFrame = `<svg xmlns="http://www.w3.org/2000/svg" width="720" height="%[1]d" viewBox="0 0 720 %[1]d" role="img">
<title>Wall time of a serial run, by tool</title>
<style>
text { font: 14px system-ui, sans-serif; fill: #1f2328 } .title { font-weight: 600 }
.paper { fill: #fff } .biloba { fill: #2da44e } .peer { fill: #afb8c1 } line { stroke: #1f2328 }
@media (prefers-color-scheme: dark) {
  text { fill: #e6edf3 } .paper { fill: #0d1117 } .biloba { fill: #2ea043 } .peer { fill: #57606a } line { stroke: #e6edf3 }
}
</style>
<rect class="paper" width="720" height="%[1]d" rx="8"/>
%[2]s</svg>
`

// chart draws the serial wall times as bars, with a line over each range. It is empty if there are none.
func (r results) chart() string {
	const left, width, pitch = 170.0, 410.0, 26
	var body strings.Builder
	y := 0
	for _, set := range sets {
		shown := slices.DeleteFunc(slices.Clone(tools), func(t tool) bool { return t.name == "untraced" || len(r[serial(set.name, t.name)]) == 0 })
		if len(shown) == 0 {
			continue
		}
		longest := 0.0
		for _, t := range shown {
			longest = max(longest, slices.Max(r[serial(set.name, t.name)]))
		}
		x := func(seconds float64) float64 { return left + width*seconds/longest }
		y += pitch + 6
		fmt.Fprintf(&body, `<text class="title" x="16" y="%d">%s, serial: median wall time and range (shorter is better)</text>`+"\n", y, set.label)
		for _, t := range shown {
			y += pitch
			k, class := serial(set.name, t.name), "peer"
			if t.suite == "biloba" {
				class = "biloba"
			}
			caption := number(r.median(k)) + " s"
			if ratio := r.ratio(k, serial(set.name, "biloba")); t.name != "biloba" && ratio > 0 {
				caption += fmt.Sprintf(" (%.1f×)", ratio)
			}
			fmt.Fprintf(&body, `<text x="%.0f" y="%d" text-anchor="end">%s</text>`, left-10, y, html.EscapeString(t.labelIn(set.name)))
			fmt.Fprintf(&body, `<rect class="%s" x="%.0f" y="%d" width="%.1f" height="18" rx="2"/>`, class, left, y-14, x(r.median(k))-left)
			fmt.Fprintf(&body, `<line x1="%.1f" x2="%.1f" y1="%d" y2="%[3]d"/>`, x(slices.Min(r[k])), x(slices.Max(r[k])), y-5)
			fmt.Fprintf(&body, `<text x="%.1f" y="%d">%s</text>`+"\n", x(slices.Max(r[k]))+8, y, caption)
		}
		y += 8
	}
	if y == 0 {
		return ""
	}
	return fmt.Sprintf(chartFrame, y+12, body.String())
}

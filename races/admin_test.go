//go:build races

package races_test

import (
	"github.com/onsi/biloba"
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

// These races arise from npm packages, on pages with over 100 assets. measure/causes.go has the cause of each.

var _ = race("Vue: a GET overwrites what was typed", "admin/record", func(fixed bool) {
	b.Click("#edit")
	if fixed {
		Eventually("#name").Should(b.HaveValue("Ada"))
	}
	Eventually("#name").Should(b.SetValue("Grace"))
	Eventually("#role").Should(b.SetValue("admin"))
	b.Click("#save")
	Eventually("#status").Should(b.HaveText("Saved Grace, admin"))
})

var _ = race("Quill: input before the theme arrives", "admin/reply", func(bool) {
	b.Click("#reply")
	Eventually(".ql-editor[contenteditable=true]").Should(b.SetValue("It is on its way."))
	Eventually("#send").Should(b.Click())
	Eventually("#sent").Should(b.HaveText("It is on its way."))
})

var _ = Describe("AG Grid: a row that an earlier spec adds", func() {
	add := func(name string) {
		GinkgoHelper()
		b.SetValue("#name", name)
		b.Click("#add")
	}

	It("adds a customer", Label("earlier"), func() {
		open("admin/customers.html")
		add("Acme")
		Eventually(b.ByRole("gridcell").WithName("Acme")).Should(b.Exist())
	})

	twins("admin/customers", func(fixed bool) {
		if fixed {
			add("Acme")
		}
		Eventually(b.ByRole("gridcell").WithName("Acme")).Should(b.Exist())
	})
})

var _ = race("Tom Select: Enter before the list is filtered", "admin/address", func(fixed bool) {
	b.Click(".ts-control")
	b.Type(".ts-control input", "Mali")
	Eventually(".ts-dropdown .active").Should(b.BeVisible())
	if fixed {
		Eventually(".ts-dropdown .active").Should(b.HaveText("Mali"))
	}
	b.Press(biloba.Keys.Enter)
	Eventually("#country").Should(b.HaveValue("ml"))
})

var _ = race("htmx: a click before new content settles", "admin/orders", func(fixed bool) {
	b.Click("#details")
	if fixed {
		Eventually("#order:not(.htmx-settling) #ship").Should(b.Exist())
	}
	Eventually("#ship").Should(b.Click())
	Eventually("#order").Should(b.HaveText("Shipped"))
})

var _ = race("Bootstrap: closing a modal that is still opening", "admin/notice", func(fixed bool) {
	b.Click("#terms")
	if fixed {
		Eventually("#dialog").Should(b.BeFocused())
	}
	Eventually("#close").Should(b.Click())
	Eventually("#dialog").ShouldNot(b.BeVisible())
})

var _ = race("Turbo: typing into a cached preview", "admin/help", func(fixed bool) {
	b.Click("#new")
	Eventually("#help").Should(b.Click())
	Eventually("html:not([aria-busy]) #new").Should(b.Click())
	if fixed {
		Eventually("html:not([aria-busy]) #subject").Should(b.Exist())
	}
	Eventually("#subject").Should(b.SetValue("refund"))
	Eventually("#search").Should(b.Click())
	Eventually(b).Should(b.HaveURL(HaveSuffix("?subject=refund")))
})

var _ = race("Shoelace: a click before the autoloader is done", "admin/alerts", func(fixed bool) {
	if fixed {
		Eventually("sl-switch:defined").Should(b.Exist())
	}
	Eventually("sl-switch").Should(b.Realistic().Click())
	Eventually("#status").Should(b.HaveText("Alerts are on"))
})

var _ = race("IMask: reading a field before its mask loads", "admin/phone", func(fixed bool) {
	b.Type("#phone", "2025550143")
	if fixed {
		Eventually("#phone").Should(b.HaveValue("(202) 555-0143"))
		return
	}
	Expect("#phone").To(b.HaveValue("(202) 555-0143"))
})

var _ = race("Dropzone: submitting during an upload", "admin/expense", func(fixed bool) {
	b.SetUpload(".dz-hidden-input", "doc.go")
	Eventually(".dz-filename").Should(b.HaveText("doc.go"))
	if fixed {
		Eventually(".dz-success").Should(b.Exist())
	}
	b.Click("#submit")
	Eventually("#status").Should(b.HaveText("Receipts: 1"))
})

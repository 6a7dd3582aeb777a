package secret_test

import (
	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

var _ = DescribeTable("leaves ordinary text beside a secret name", func(text, want string) {
	Expect(v.Text(text)).To(Equal(want))
},
	Entry("in a selector", `li[data-token="color-primary"]`, `li[data-token="color-primary"]`),
	Entry("in a parser's error", `Unexpected token: 'end-of-input'`, `Unexpected token: 'end-of-input'`),
	Entry("in a code that is made to be shown", `/cart?promo_code=SUMMER2024X`, `/cart?promo_code=SUMMER2024X`),
	Entry("but not a generated value in a selector", `[data-token="`+key+`"]`, `[data-token="[redacted]"]`),
	Entry("or the value of an indexed name", `user[token]="plum-tree"`, `user[token]="[redacted]"`),
)

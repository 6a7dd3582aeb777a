package action

import (
	"testing"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

func TestAction(t *testing.T) {
	RegisterFailHandler(Fail)
	RunSpecs(t, "Actions")
}

var _ = DescribeTable("The form of a call", func(name string, count int, beginsWithKey bool, form Form) {
	Expect(Table[name].FormOf(count, beginsWithKey)).To(Equal(form))
},
	Entry(nil, "Click", 0, false, Matcher),
	Entry(nil, "Click", 1, false, Immediate),
	Entry(nil, "Click", 2, false, Invalid),
	Entry(nil, "ScrollWheel", 1, false, Invalid),
	Entry(nil, "ScrollWheel", 2, false, Matcher),
	Entry(nil, "ScrollWheel", 3, false, Immediate),
	Entry(nil, "SetUpload", 1, false, Matcher),
	Entry(nil, "SetUpload", 4, false, Immediate),
	Entry(nil, "SetValue", 2, true, Immediate),
	Entry(nil, "Type", 0, false, Invalid),
	Entry(nil, "Type", 3, false, Immediate),
	Entry(nil, "Type", 3, true, Matcher),
)

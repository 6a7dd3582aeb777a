package biloba_test

import (
	"testing"

	. "github.com/onsi/ginkgo/v2"
	. "github.com/onsi/gomega"
)

// The specs of this package need no browser. Those that do are in biloba_fixture_test.
func TestBiloba(t *testing.T) {
	RegisterFailHandler(Fail)
	RunSpecs(t, "Biloba Unit Suite")
}

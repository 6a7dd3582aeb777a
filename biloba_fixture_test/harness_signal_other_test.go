//go:build !unix

package biloba_fixture_test

import . "github.com/onsi/ginkgo/v2"

func requestProgressReport(*childRun) {
	Skip("this system has no signal that asks for a progress report")
}

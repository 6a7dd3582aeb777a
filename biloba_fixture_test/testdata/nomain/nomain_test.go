//go:build childsuite

package nomain_test

import (
	"testing"

	"github.com/onsi/biloba"
)

func TestWithoutMain(t *testing.T) { biloba.Open(t) }

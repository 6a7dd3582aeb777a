package biloba

import (
	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/session"
)

// Package openapi reaches a tab's session this way, which adds no name to the API.
func init() {
	session.Behind = func(tab any) (*session.Session, *engine.Page) {
		b := tab.(*Biloba)
		return b.session(), b.page()
	}
}

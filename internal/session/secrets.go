package session

import (
	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/step"
)

// Redact removes the known secrets from a message.
func (s *Session) Redact(message string) string { return s.Evidence.Secrets.Text(message) }

// Learn remembers the secrets in an attempt's arguments, and gives a record that does so for its result.
func (s *Session) Learn(a step.Attempt, record step.Record) step.Record {
	return s.Evidence.Learn(a, record)
}

// LearnFrom asks a page for its secrets, before a message about it is written.
func (s *Session) LearnFrom(page *engine.Page) { s.Evidence.LearnForMessage(page) }

package engine

import "github.com/onsi/biloba/internal/wire"

// Observer follows pages that a person drives. With one, dialogs are left for that person to answer.
// Its methods run on the connection's reader, and must never wait for a reply.
type Observer interface {
	// OnStart gets the session of each new page, and of each frame in another process, before its first script runs.
	OnStart(p *Page, session *wire.Session)
	// OnEvent gets the events of those sessions.
	OnEvent(p *Page, session *wire.Session, e wire.Event)
}

// observer gives nil unless the target is one that an Observer follows.
func (t *attachment) observer() Observer {
	if !t.HasDocuments() {
		return nil
	}
	return t.page.browser.config.Observer
}

package engine

// NoteLoadNotAwaited records that the spec goes on without waiting for the present document to load.
func (p *Page) NoteLoadNotAwaited() { p.notAwaited.Store(int64(p.loading.snapshot().commits)) }

// LoadingUnawaited reports whether that document is still there, and still loading.
func (p *Page) LoadingUnawaited() bool {
	s := p.loading.snapshot()
	return !s.loaded && s.commits > 0 && int64(s.commits) == p.notAwaited.Load()
}

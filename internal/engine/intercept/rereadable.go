package intercept

import (
	"io"
	"sync"
	"sync/atomic"
)

// rereadable keeps what has been read of a body, so that it can be read again.
type rereadable struct {
	source io.Reader
	// last, if not nil, is set once the body will not be read from its start again.
	last *atomic.Bool

	mu   sync.Mutex
	read []byte
	err  error
}

func (b *rereadable) fromStart() *rereader { return &rereader{all: b} }

func (b *rereadable) wasRead() bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	return len(b.read) > 0
}

type rereader struct {
	all    *rereadable
	offset int
}

func (r *rereader) Read(p []byte) (n int, err error) {
	b := r.all
	b.mu.Lock()
	defer b.mu.Unlock()
	if r.offset < len(b.read) {
		n = copy(p, b.read[r.offset:])
	} else if err = b.err; err == nil {
		n, err = b.source.Read(p)
		if b.last != nil && b.last.Load() {
			return n, err
		}
		b.read, b.err = append(b.read, p[:n]...), err
	}
	r.offset += n
	return n, err
}

func (*rereader) Close() error { return nil }

package network

import "slices"

// Ignore has the requests whose URL is accepted left out by Awaited, until the log is reset.
func (p PageLog) Ignore(accepts func(url string) bool) {
	p.log.mu.Lock()
	defer p.log.mu.Unlock()
	p.log.ignored = append(p.log.ignored, accepts)
}

// Awaited removes the requests that Ignore has named from a list.
func (p PageLog) Awaited(requests []Request) []Request {
	p.log.mu.Lock()
	ignored := p.log.ignored
	p.log.mu.Unlock()
	return slices.DeleteFunc(requests, func(r Request) bool {
		for hop := &r; hop != nil; hop = hop.previous { // A hop's URL and predecessor never change.
			if slices.ContainsFunc(ignored, func(accepts func(string) bool) bool { return accepts(hop.URL) }) {
				return true
			}
		}
		return false
	})
}

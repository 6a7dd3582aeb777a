package network

// CallID is the same for every copy of a request, and differs between the hops of a redirect.
type CallID struct{ live *Request }

// CallID identifies the request.
func (r Request) CallID() CallID { return CallID{r.live} }

// Redirected reports a request to which a redirect has led.
func (r Request) Redirected() bool { return r.previous != nil }

// Complete reports a response that Chrome has read to its end.
func (r Request) Complete() bool { return r.complete }

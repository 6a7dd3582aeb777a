package route

import "fmt"

// Of gives the route that a request's Rule is, or nil.
func Of(taken any) *Route {
	r, _ := taken.(rule)
	return r.Route
}

// Origin shows the call that made the route, and its line.
func (r *Route) Origin() string {
	if r.line == nil {
		return r.String()
	}
	return fmt.Sprintf("%s at %s:%d", r, r.line.File, r.line.Number)
}

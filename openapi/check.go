package openapi

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/onsi/gomega/types"

	"github.com/onsi/biloba"
	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/match"
	"github.com/onsi/biloba/internal/session"
	"github.com/onsi/biloba/internal/step"
)

// Check fails the spec when a fetch or XHR under a base path of the description, on any host, breaks
// the description or gets an answer that does. It covers the calls that end from now until the next
// Prepare, in the tab with its frames, workers and popups. On the root tab it covers every tab.
func (a *API) Check(b *biloba.Biloba) {
	s, page := session.Behind(b)
	s.T().Helper()
	if audit := a.auditOf(s, "Check"); audit != nil {
		audit.cover(page)
	}
}

// Excuse exempts calls from Check for the rest of the spec, so that they or their answers can be
// wrong on purpose. A string is a path such as "/pets/7" or "/pets/{id}", with or without a method
// before it, or an operationId. A matcher gets the method and the path, as in "GET /api/pets/7".
func (a *API) Excuse(b *biloba.Biloba, call any) {
	s, _ := session.Behind(b)
	s.T().Helper()
	audit := a.auditOf(s, "Excuse")
	if audit == nil {
		return
	}
	e, err := a.newExcuse(call)
	if err != nil {
		step.Refuse(s.T(), "openapi: Excuse", err)
		return
	}
	audit.excuses.Add(e)
	s.UndoAfterSpec(func(context.Context) {
		audit.Settle()
		audit.excuses.Remove(e)
	})
}

// auditOf gives the running spec's audit against the API. If it cannot, it fails the spec and gives nil.
func (a *API) auditOf(s *session.Session, name string) *audit {
	s.T().Helper()
	if a == nil {
		s.T().Fatalf("%s", errNilAPI)
		return nil
	}
	running, err := s.Audit(a, func() session.Audit { return newAudit(a, s) })
	if err != nil {
		step.Refuse(s.T(), "openapi: "+name, err)
		return nil
	}
	return running.(*audit)
}

// cover has the audit watch a page or, for the root, all pages.
func (u *audit) cover(page *engine.Page) {
	if page != u.session.Root() {
		u.watch(page)
		return
	}
	u.everyPage.Store(true)
	for _, p := range u.session.Pages() {
		u.watch(p)
	}
}

// excuse has either a matcher, or a name with a method that may be empty.
type excuse struct {
	matcher      types.GomegaMatcher
	method, name string
}

func (a *API) newExcuse(call any) (*excuse, error) {
	switch call := call.(type) {
	case types.GomegaMatcher:
		return &excuse{matcher: call}, nil
	case string:
		e := &excuse{name: call}
		if method, path, _ := strings.Cut(call, " "); !strings.HasPrefix(call, "/") && strings.HasPrefix(path, "/") {
			e.method, e.name = strings.ToUpper(method), path
		}
		isPath := strings.HasPrefix(e.name, "/") && !strings.ContainsAny(e.name, "?*")
		if isPath || call != "" && slices.ContainsFunc(a.operations, func(op *operation) bool { return op.id == call }) {
			return e, nil
		}
		return nil, fmt.Errorf(`%s is neither an operationId of %s nor an exact path, such as "/pets/7" or "GET /pets/{id}". For more, use a matcher`, quote(call), a.path)
	}
	return nil, fmt.Errorf("the call must be a string or a matcher, not %s", match.DescribeArgument(call))
}

func (e *excuse) covers(x exchange, op *operation) bool {
	if e.matcher != nil {
		return match.AcceptsLocked(e.matcher, x.method+" "+x.url.Path)
	}
	names := []string{x.url.Path, x.url.EscapedPath()}
	if op != nil { // The path may be given without its base, too.
		segments := splitPath(x.url.EscapedPath())
		names = append(names, op.path, op.id, "/"+strings.Join(segments[max(len(segments)-len(op.template), 0):], "/"))
	}
	return (e.method == "" || e.method == x.method) && slices.Contains(names, e.name)
}

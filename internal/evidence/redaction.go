package evidence

import (
	"context"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/engine/network"
	"github.com/onsi/biloba/internal/ginkgohook"
	"github.com/onsi/biloba/internal/pagescript"
	"github.com/onsi/biloba/internal/secret"
	"github.com/onsi/biloba/internal/step"
	"github.com/onsi/biloba/internal/view"
)

// The engine tells the vault of fields and traffic as they pass. This file adds what the steps carry, and
// what has to be asked of Chrome, which is put off until something is to be written.

const (
	// messageTimeout bounds how long a failure's message waits to learn a page's secrets.
	messageTimeout = 500 * time.Millisecond
	// askingPause is the least time between two such askings in one poll.
	askingPause = 250 * time.Millisecond
	// maxBodies and maxBodySize bound the responses that are read in one asking.
	maxBodies, maxBodySize = 50, 1 << 20
)

// asking remembers what has been asked of Chrome in a spec.
type asking struct {
	mu sync.Mutex
	// last is zero once a new call may have changed the page.
	last time.Time
	// bodies has the start times of the requests whose responses have been read.
	bodies map[time.Time]bool
}

func (a *asking) reset() {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.last, a.bodies = time.Time{}, nil
}

// Learn remembers the secrets in an attempt's arguments, and gives a record that does so for its result.
func (r *Recorder) Learn(a step.Attempt, record step.Record) step.Record {
	l := &learner{Record: record, secrets: &r.Secrets, tracer: &r.tracer, attempt: a}
	if l.types() {
		l.edits = r.Secrets.EndEdit()
	}
	if a.Repeat {
		return l
	}
	r.asking.mu.Lock()
	r.asking.last = time.Time{}
	r.asking.mu.Unlock()
	r.Secrets.Value("", a.Step.Args)
	if texts := l.texts(); l.types() && a.Query != nil && len(texts) == 1 { // The text may never reach its field.
		r.Secrets.Field(a.Query.Source+"\n"+a.Query.String(), texts[0], false)
	}
	return l
}

type learner struct {
	step.Record
	secrets *secret.Vault
	tracer  *tracer
	attempt step.Attempt
	// edits is the vault's count before the attempt.
	edits int
}

func (l *learner) types() bool {
	return slices.Contains([]string{"SetValue", "Fill", "Type", "Press", "Paste"}, l.attempt.Step.Name)
}

func isText(arg any) bool { return reflect.ValueOf(arg).Kind() == reflect.String }

func (l *learner) texts() (texts []string) {
	for _, arg := range l.attempt.Step.Args {
		if isText(arg) {
			texts = append(texts, reflect.ValueOf(arg).String())
		}
	}
	return texts
}

func (l *learner) End(value any, err error) {
	if l.types() && (l.secrets.EndEdit() != l.edits || err != nil && strings.Contains(err.Error(), `type="password"`)) {
		if texts := l.texts(); len(texts) == 1 { // The field may have reformatted it, or taken only a part.
			l.secrets.Add(texts[0])
		}
		l.tracer.hideTexts(l.attempt)
	} else if _, isVerdict := value.(bool); value != nil && !isVerdict {
		if q := l.attempt.Query; q != nil && q.Selector.Kind != "" {
			l.secrets.Shown(l.nameOfResult(), value)
		} else {
			l.secrets.Value(l.nameOfResult(), value)
		}
	}
	l.Record.End(value, err)
}

// nameOfResult gives the words that say what was read: a key, a property, a script or a selector.
func (l *learner) nameOfResult() string {
	texts, q := l.texts(), l.attempt.Query
	switch {
	case len(texts) > 0 && (q == nil || !slices.Contains([]string{"value", "content", "textContent", "innerText"}, texts[len(texts)-1])):
		return texts[len(texts)-1]
	case q != nil && q.Source != "" && len(q.Methods) == 0:
		return q.Source
	case q != nil:
		return q.String()
	}
	return ""
}

// hideTexts is for a step that wrote to a secret field, perhaps in pieces too small to look for.
func (t *tracer) hideTexts(a step.Attempt) {
	t.mu.Lock()
	defer t.mu.Unlock()
	e := t.repeatedBy(a)
	if e == nil {
		return
	}
	e.Step.Args = slices.Clone(e.Step.Args)
	for i, arg := range e.Step.Args {
		if value := reflect.ValueOf(arg); isText(arg) || value.CanInt() && value.Type().PkgPath() == "" {
			e.Step.Args[i] = secret.Redacted
		}
	}
}

// LearnForMessage asks a page for its secrets, before a message about it is written.
func (r *Recorder) LearnForMessage(p *engine.Page) {
	r.asking.mu.Lock()
	due := time.Since(r.asking.last) > askingPause
	r.asking.mu.Unlock()
	if !due {
		return
	}
	ctx, cancel := context.WithTimeout(ginkgohook.NodeContext(), messageTimeout)
	defer cancel()
	r.learnFrom(ctx, []*engine.Page{p})
	r.asking.mu.Lock()
	defer r.asking.mu.Unlock()
	r.asking.last = time.Now()
}

// LearnCookies remembers the secrets among the cookies of a page's browser context.
func (r *Recorder) LearnCookies(ctx context.Context, p *engine.Page) {
	cookies, _ := p.CookieJar().All(ctx)
	for _, cookie := range cookies {
		r.Secrets.Cookie(cookie.Name, cookie.Value)
	}
}

// learnFrom asks for the pages' cookies, fields, storage and JSON responses, all at once, so that a page
// which does not answer hides nothing else.
func (r *Recorder) learnFrom(ctx context.Context, pages []*engine.Page) {
	var wg sync.WaitGroup
	for _, p := range pages {
		r.Secrets.Scan(p.URL())
		wg.Go(func() { r.LearnCookies(ctx, p) })
		for _, request := range r.asking.unread(p.Network().Requests()) {
			wg.Go(func() {
				if body, err := request.ResponseBody(ctx); err == nil {
					r.Secrets.Received(body)
				} else if request.Pending() || ctx.Err() != nil {
					r.asking.readLater(request)
				}
			})
		}
		if p.Usable() != nil {
			continue
		}
		for _, d := range p.Documents() {
			wg.Go(func() {
				areas, _ := view.Ask[[][][2]string](ctx, d, nil, engine.Command{Op: "secrets", Module: pagescript.Diagnose()})
				for _, item := range slices.Concat(areas...) {
					r.Secrets.Named(item[0], item[1])
				}
			})
		}
	}
	wg.Wait()
}

// unread picks the JSON responses that are yet to be read. A login is a POST, so those come first.
func (a *asking) unread(requests []network.Request) []network.Request {
	a.mu.Lock()
	defer a.mu.Unlock()
	var posts, others []network.Request
	for _, r := range slices.Backward(requests) {
		if r.Kind != "Fetch" && r.Kind != "XHR" || a.bodies[r.Started] {
			continue
		}
		header := r.ResponseHeader()
		size, _ := strconv.Atoi(header.Get("Content-Length"))
		if kind := header.Get("Content-Type"); size > maxBodySize || !strings.Contains(kind, "json") && !strings.HasPrefix(kind, "text/plain") {
			continue
		}
		if r.Method == "POST" {
			posts = append(posts, r)
		} else {
			others = append(others, r)
		}
	}
	picked := slices.Concat(posts, others)[:min(len(posts)+len(others), maxBodies)]
	if a.bodies == nil {
		a.bodies = map[time.Time]bool{}
	}
	for _, r := range picked {
		a.bodies[r.Started] = true
	}
	return picked
}

func (a *asking) readLater(r network.Request) {
	a.mu.Lock()
	defer a.mu.Unlock()
	delete(a.bodies, r.Started)
}

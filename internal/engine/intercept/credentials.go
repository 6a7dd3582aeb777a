package intercept

import (
	"bufio"
	"context"
	"encoding/base64"
	"io"
	"maps"
	"net"
	"net/http"
	"regexp"
	"slices"
	"strings"

	"github.com/chromedp/cdproto/fetch"
	"github.com/icholy/digest"

	"github.com/onsi/biloba/internal/engine/reuse"
	"github.com/onsi/biloba/internal/engine/target"
	"github.com/onsi/biloba/internal/wire"
)

// credentials answer challenges. Chrome uses them for what it gets from a server. This package does
// so for handlers, and for the requests that it makes itself, whose challenges Chrome would ignore.
type credentials struct{ user, password string }

// SetCredentials has each challenge of a server or a handler answered, once for each request.
func (r Routes) SetCredentials(ctx context.Context, user, password string) error {
	return r.router.enable(ctx, r.page, func() { r.router.spec.credentials.Store(&credentials{user, password}) })
}

// OnAuthRequired handles Fetch.authRequired.
func (r *Router) OnAuthRequired(t *target.Target, e wire.Event) {
	event := wire.Decode[struct {
		ID        fetch.RequestID `json:"requestId"`
		Challenge struct {
			Source string `json:"source"`
			Origin string `json:"origin"`
			Scheme string `json:"scheme"`
		} `json:"authChallenge"`
	}](e)
	challenge, login := event.Challenge, r.spec.credentials.Load()
	answer := &fetch.AuthChallengeResponse{Response: "CancelAuth"}
	if login != nil && challenge.Source != "Proxy" && slices.Contains([]string{"basic", "digest"}, strings.ToLower(challenge.Scheme)) &&
		r.spec.isNewChallenge(t, string(event.ID)) {
		r.config.Reuse.MarkNotReusable("Chrome remembers the credentials for " + reuse.Culprit(challenge.Origin))
		answer = &fetch.AuthChallengeResponse{Response: "ProvideCredentials", Username: login.user, Password: login.password}
	}
	wire.Send(t, fetch.ContinueWithAuth, fetch.ContinueWithAuthParams{RequestID: event.ID, AuthChallengeResponse: answer})
}

// isNewChallenge notes a challenge to a paused request, and reports whether it is its first.
func (s *specState) isNewChallenge(t *target.Target, id string) bool {
	if t == nil { // The request was never paused, as a WebSocket's is not.
		return false
	}
	key := string(t.TargetID) + " " + id
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.challenges == nil {
		s.challenges = map[string]bool{}
	}
	seen := s.challenges[key]
	s.challenges[key] = true
	return !seen
}

var basicChallenge = regexp.MustCompile(`(?i)(^|,)\s*basic(\s|,|$)`)

// answer gives the Authorization for a response's challenge. It gives "" if there is none that it
// can answer, or if the host has already been offered the credentials for this request.
func (c *credentials) answer(j *journey, r *http.Request, status int, header http.Header) (authorization string) {
	if status != http.StatusUnauthorized {
		return ""
	}
	if challenge, err := digest.FindChallenge(header); err == nil {
		for i, qop := range challenge.QOP {
			challenge.QOP[i] = strings.TrimSpace(qop)
		}
		options := digest.Options{Method: r.Method, URI: r.URL.RequestURI(), GetBody: r.GetBody, Username: c.user, Password: c.password}
		if answer, err := digest.Digest(challenge, options); err == nil {
			authorization = answer.String()
		}
	} else if slices.ContainsFunc(header.Values("WWW-Authenticate"), basicChallenge.MatchString) {
		authorization = "Basic " + base64.StdEncoding.EncodeToString([]byte(c.user+":"+c.password))
	}
	if authorization == "" {
		return ""
	}
	if _, offered := j.answered.Swap(r.Host, true); offered {
		return ""
	}
	if j.onOffer != nil {
		j.onOffer()
	}
	return authorization
}

// retry repeats a request with the credentials, if its response asks for them.
func (c *credentials) retry(j *journey, transport http.RoundTripper, r *http.Request, challenge *http.Response) (*http.Response, error) {
	authorization := c.answer(j, r, challenge.StatusCode, challenge.Header)
	if authorization == "" {
		return challenge, nil
	}
	_ = challenge.Body.Close()
	r = r.Clone(r.Context())
	r.Header.Set("Authorization", authorization)
	if r.Body != nil && r.GetBody != nil {
		r.Body, _ = r.GetBody()
	}
	response, err := transport.RoundTrip(r)
	if cookies := challenge.Header["Set-Cookie"]; err == nil && cookies != nil {
		response.Header["Set-Cookie"] = append(cookies, response.Header["Set-Cookie"]...)
	}
	return response, err
}

// serveWithLogin runs a handler, and runs it again with the credentials if its response asks for them.
func (v *Visit) serveWithLogin(login *credentials, run http.HandlerFunc, w http.ResponseWriter, r *http.Request) {
	before, again := w.Header().Clone(), r.Clone(r.Context())
	again.GetBody = func() (io.ReadCloser, error) { return v.body.fromStart(), nil }
	first := &challengeCatcher{ResponseWriter: w, answer: func(status int) string { return login.answer(v.journey, again, status, w.Header()) }}
	run(first, r)
	if first.authorization == "" {
		return
	}
	maps.DeleteFunc(w.Header(), func(name string, _ []string) bool { return name != "Set-Cookie" })
	maps.Copy(w.Header(), before)
	again.Header.Set("Authorization", first.authorization)
	run(w, again)
}

// challengeCatcher drops a response that is a challenge which can be answered, and passes on any other.
type challengeCatcher struct {
	http.ResponseWriter
	answer        func(status int) string
	begun         bool
	authorization string
}

func (w *challengeCatcher) WriteHeader(status int) {
	if !w.begun && status >= http.StatusOK {
		w.begun, w.authorization = true, w.answer(status)
	}
	if w.authorization == "" {
		w.ResponseWriter.WriteHeader(status)
	}
}

func (w *challengeCatcher) Write(data []byte) (int, error) {
	if w.begun = true; w.authorization != "" {
		return len(data), nil
	}
	return w.ResponseWriter.Write(data)
}

func (w *challengeCatcher) Flush() { _ = w.FlushError() }

func (w *challengeCatcher) FlushError() error {
	if w.begun = true; w.authorization != "" {
		return nil
	}
	return http.NewResponseController(w.ResponseWriter).Flush()
}

func (w *challengeCatcher) Hijack() (net.Conn, *bufio.ReadWriter, error) {
	return http.NewResponseController(w.ResponseWriter).Hijack()
}

func (w *challengeCatcher) CloseNotify() <-chan bool {
	if notifier, ok := w.ResponseWriter.(http.CloseNotifier); ok { //nolint:staticcheck // Gin's Stream needs it.
		return notifier.CloseNotify()
	}
	return nil
}

// Unwrap is for http.ResponseController.
func (w *challengeCatcher) Unwrap() http.ResponseWriter { return w.ResponseWriter }

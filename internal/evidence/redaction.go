package evidence

import (
	"context"
	"regexp"
	"strings"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/jsvalue"
	"github.com/onsi/biloba/internal/pagescript"
	"github.com/onsi/biloba/internal/view"
)

// secretName matches the headers, and the selectors of the fields, whose values are left out.
var secretName = regexp.MustCompile(`(?i)cookie|authorization|passw|pwd|secret|token|api-?key`)

// minCookieSecret keeps settings such as "dark" and "true" from being redacted wherever they occur.
const minCookieSecret = 6

// redactor gathers the spec's secrets, and gives the function that removes them from a text.
func (r *Recorder) redactor(ctx context.Context, pages []*engine.Page) func(string) string {
	var secrets []string
	addIfLong := func(value string) {
		if len(value) >= minCookieSecret {
			secrets = append(secrets, value)
		}
	}
	traced := r.tracer.copy()
	for _, p := range traced.withClosedPages(pages) {
		cookies, _ := p.CookieJar().All(ctx)
		for _, cookie := range cookies {
			addIfLong(cookie.Value)
		}
		for _, request := range p.Network().Requests() {
			for _, headers := range []map[string]string{request.Headers, request.ResponseHeaders} {
				for name, value := range headers {
					for _, part := range secretsInHeader(name, value) {
						addIfLong(part)
					}
				}
			}
		}
		if p.Usable() != nil {
			continue
		}
		for _, d := range p.Documents() {
			passwords, _ := view.Ask[[]string](ctx, d, nil, engine.Command{Op: "passwords", Module: pagescript.Diagnose()})
			secrets = append(secrets, passwords...)
		}
	}
	for _, s := range traced.steps { // A step may have failed before its secret reached the field.
		if (s.Step.Name == "SetValue" || s.Step.Name == "Fill" || s.Step.Name == "Type") && s.Query != nil &&
			(secretName.MatchString(s.Query.Source) || strings.Contains(s.result, `type="password"`)) {
			secrets = append(secrets, jsvalue.ListOf[string](s.Step.Args)...)
		}
	}
	return r.secrets.Redactor(secrets...)
}

func secretsInHeader(name, value string) (secrets []string) {
	if !secretName.MatchString(name) {
		return nil
	}
	for line := range strings.SplitSeq(value, "\n") {
		if !strings.Contains(strings.ToLower(name), "cookie") {
			secrets = append(secrets, line[strings.LastIndex(line, " ")+1:]) // The part after a scheme such as "Bearer".
			continue
		}
		for pair := range strings.SplitSeq(line, ";") {
			_, cookie, _ := strings.Cut(pair, "=")
			if secrets = append(secrets, cookie); strings.EqualFold(name, "Set-Cookie") {
				break // The rest are its attributes.
			}
		}
	}
	return secrets
}

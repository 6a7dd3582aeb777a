package biloba

import (
	"context"
	"regexp"
	"strings"

	"github.com/onsi/biloba/internal/engine"
)

// secretName matches the headers, and the selectors of the fields, whose values are left out.
var secretName = regexp.MustCompile(`(?i)cookie|authorization|passw|pwd|secret|token|api-?key`)

// minCookieSecret keeps settings such as "dark" and "true" from being redacted wherever they occur.
const minCookieSecret = 6

// redactor gathers the spec's secrets, and gives the function that removes them from a text.
func (c *client) redactor(ctx context.Context, pages []*engine.Page) func(string) string {
	var secrets []string
	long := func(value string) {
		if len(value) >= minCookieSecret {
			secrets = append(secrets, value)
		}
	}
	traced := c.tracer.copy()
	for _, p := range traced.pagesAfter(pages) {
		cookies, _ := p.Cookies(ctx)
		for _, cookie := range cookies {
			long(cookie.Value)
		}
		for _, r := range p.Requests() {
			for _, headers := range []map[string]string{r.Headers, r.ResponseHeaders} {
				for name, value := range headers {
					for _, part := range secretsInHeader(name, value) {
						long(part)
					}
				}
			}
		}
		if p.Usable() != nil {
			continue
		}
		for _, d := range p.Documents() {
			outcome, err := d.Do(ctx, engine.Command{Op: "passwords", Module: diagnoseModule()})
			values, _ := valueOf(outcome, err, nil)
			secrets = append(secrets, listOf[string](values)...)
		}
	}
	for _, s := range traced.steps { // A value that never reached its field.
		if (s.step.name == "SetValue" || s.step.name == "Type") && s.query != nil &&
			(secretName.MatchString(s.query.source) || strings.Contains(s.result, `type="password"`)) {
			secrets = append(secrets, listOf[string](s.step.args)...)
		}
	}
	return c.tracer.secrets.Redactor(secrets...)
}

func secretsInHeader(name, value string) (secrets []string) {
	if !secretName.MatchString(name) {
		return nil
	}
	for line := range strings.SplitSeq(value, "\n") {
		if !strings.Contains(strings.ToLower(name), "cookie") {
			secrets = append(secrets, line[strings.LastIndex(line, " ")+1:]) // After "Bearer", say.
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

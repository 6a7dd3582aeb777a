package record

import (
	"bytes"
	"cmp"
	_ "embed" // For go:embed.
	"fmt"
	"go/format"
	"maps"
	"net/url"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"text/template"

	"github.com/onsi/biloba/internal/text"
)

//go:embed file.tmpl
var fileTemplate string

// Style says how a recording fits into the package that it is written to.
type Style struct {
	Package string
	// Constraint is the file's //go:build line, or "".
	Constraint string
	// Title names the spec.
	Title string
	// Test names the function of an ordinary Go test. If it is empty, the file holds a Ginkgo spec.
	Test string
	// Suite is a regular expression for the function that runs the package's Ginkgo specs.
	Suite string
	// NeedsMain has the file declare TestMain, and NeedsSuite a function named Suite.
	NeedsMain, NeedsSuite bool
	// Tab is the suite's variable for its tab. Without one, the spec starts a Chrome for itself.
	Tab string
	// Waits and Realistic say that the suite's tabs already are so.
	Waits, Realistic bool
	// TestID is the attribute that ByTestID reads, if it is not the default.
	TestID string
	// StateFile is the saved login, as the spec finds it.
	StateFile string
	// Qualifier gives the prefix of a package's names, such as "os.", or "" for a dot import. It may be nil.
	Qualifier func(pkg string) string
}

// File is a recording as Go source.
type File struct {
	Style
	Source []byte
	// Variables are the names of the environment variables that stand for passwords.
	Variables []string
	// Warnings say what could not be recorded as it was done.
	Warnings []string
	writer   *writer
}

// Write gives the recording as a gofmt-ed file.
func (r *Recording) Write(style Style) (*File, error) {
	w := r.newWriter(style)
	data := struct {
		Style
		Base             string
		Lines, Variables []string
		Imports          []string
	}{Style: style, Lines: w.body(r.steps)}
	if data.Variables = slices.Sorted(maps.Keys(w.variables)); w.usesBase {
		data.Base = strconv.Quote(r.base)
	}
	file := template.Must(template.New("file").Funcs(template.FuncMap{"use": w.name, "view": w.view, "quote": strconv.Quote}).Parse(fileTemplate))
	var out bytes.Buffer
	for range 2 { // The first pass finds the imports.
		out.Reset()
		if err := file.Execute(&out, data); err != nil {
			return nil, err
		}
		data.Imports = w.imports()
	}
	source, err := format.Source(out.Bytes())
	if err != nil {
		source = out.Bytes()
	}
	f := &File{Style: style, Source: source, Variables: data.Variables, writer: w}
	for _, warning := range r.warnings {
		f.Warnings = append(f.Warnings, f.mask(warning))
	}
	return f, err
}

// mask makes a text fit for the terminal, without the passwords.
func (f *File) mask(s string) string {
	for _, secret := range f.writer.longestFirst() {
		if len(secret) < shortSecret {
			s = regexp.MustCompile(`\b`+regexp.QuoteMeta(secret)+`\b`).ReplaceAllString(s, "•••")
			continue
		}
		quoted := strconv.Quote(secret)
		for _, spelling := range []string{secret, quoted[1 : len(quoted)-1], url.QueryEscape(secret)} {
			s = strings.ReplaceAll(s, spelling, "•••")
		}
	}
	return text.Safe(s)
}

var importPaths = map[string]string{
	"biloba": "github.com/onsi/biloba", "ginkgo": "github.com/onsi/ginkgo/v2", "gomega": "github.com/onsi/gomega", "url": "net/url",
}

// writer spells code in a Style, and notes what that needs.
type writer struct {
	style    Style
	base     string
	secrets  []string
	usesBase bool
	// variables has the value of each environment variable that is used.
	variables map[string]string
	packages  map[string]bool
}

func (r *Recording) newWriter(style Style) *writer {
	all := Recording{}
	for _, s := range r.steps {
		all.keepSecret(s)
	}
	for _, secret := range r.secrets {
		all.addSecret(secret)
	}
	return &writer{style: style, base: r.base, secrets: all.secrets, variables: map[string]string{}, packages: map[string]bool{}}
}

func (w *writer) body(steps []*step) (lines []string) {
	add := func(comment string, codes ...code) {
		for _, c := range codes {
			if c != nil {
				lines = append(lines, w.spell(c)+comment)
			}
		}
	}
	for _, s := range steps {
		add("", s.before...)
		if s.kind != "tab" {
			add("", s.lines()...)
		}
		add(" // suggested", s.dialog, s.download, s.url, s.effect)
		for _, popup := range s.popups {
			used := slices.ContainsFunc(steps, func(other *step) bool { return other.mentions(popup) })
			add("", popup.opener(used)...)
			if used && !popup.own && w.style.Tab != "" && (!w.style.Waits || !w.style.Realistic) {
				add("", join(popup.name, " = ", popup.name, w.view()))
			}
		}
	}
	return lines
}

// mentions reports whether a step's lines use a tab's variable.
func (s *step) mentions(t *tab) bool {
	return s.tab == t || slices.ContainsFunc(slices.Concat(append(slices.Clone(s.before), s.action)...), func(p piece) bool {
		return p.kind == source && (p.text == t.name || strings.HasPrefix(p.text, t.name+"."))
	})
}

// view writes what a suite's tab lacks to act as a person does.
func (w *writer) view() (view string) {
	if !w.style.Realistic {
		view += ".Realistic()"
	}
	if !w.style.Waits {
		view += ".WithTimeout(5 * " + w.name("time.Second") + ")"
	}
	return view
}

func (w *writer) spell(c code) string {
	var out strings.Builder
	for _, p := range c {
		switch rest, inApp := strings.CutPrefix(p.text, w.base); {
		case p.kind == source:
			out.WriteString(p.text)
		case p.kind == imported && p.text == "gomega.Eventually" && w.style.Test != "":
			out.WriteString("g.Eventually")
		case p.kind == imported:
			out.WriteString(w.name(p.text))
		case p.kind == address && inApp && w.base != "" && (rest == "" || rest[0] == '/'):
			w.usesBase = true
			out.WriteString(strings.TrimSuffix("base + "+w.quote(rest), ` + ""`))
		default:
			out.WriteString(w.quote(p.text))
		}
	}
	return out.String()
}

// shortSecret is the length below which a password inside a longer text is taken for chance.
const shortSecret = 4

func (w *writer) longestFirst() []string {
	return slices.SortedStableFunc(slices.Values(w.secrets), func(a, b string) int { return len(b) - len(a) })
}

// quote writes a string expression with this value, and with a variable wherever it has a password.
func (w *writer) quote(value string) string {
	for _, secret := range w.longestFirst() {
		for _, spelling := range []string{secret, url.QueryEscape(secret)} {
			before, after, found := strings.Cut(value, spelling)
			isLogin := strings.HasSuffix(before, ":") && strings.HasPrefix(after, "@")
			if !found || len(secret) < shortSecret && value != secret && !isLogin {
				continue
			}
			variable := "TEST_PASSWORD"
			if i := slices.Index(w.secrets, secret); i > 0 {
				variable += fmt.Sprint("_", i+1)
			}
			w.variables[variable] = secret
			expression := fmt.Sprintf("%s(%q)", w.name("os.Getenv"), variable)
			if spelling != secret {
				expression = w.name("url.QueryEscape") + "(" + expression + ")"
			}
			if before != "" {
				expression = w.quote(before) + " + " + expression
			}
			if after != "" {
				expression += " + " + w.quote(after)
			}
			return expression
		}
	}
	return strconv.Quote(value)
}

func (w *writer) qualifier(pkg string) string {
	switch {
	case w.style.Qualifier != nil:
		return w.style.Qualifier(pkg)
	case pkg == "ginkgo", pkg == "gomega":
		return ""
	}
	return pkg + "."
}

// name spells a name from another package, such as os.Getenv, and notes the import.
func (w *writer) name(qualified string) string {
	pkg, name, _ := strings.Cut(qualified, ".")
	w.packages[pkg] = true
	return w.qualifier(pkg) + name
}

// imports gives the lines of the import declaration, with the standard library first.
func (w *writer) imports() []string {
	var standard, others []string
	for _, pkg := range slices.Sorted(maps.Keys(w.packages)) {
		importPath := cmp.Or(importPaths[pkg], pkg)
		line := strconv.Quote(importPath)
		if qualifier := w.qualifier(pkg); qualifier != pkg+"." {
			line = cmp.Or(strings.TrimSuffix(qualifier, "."), ".") + " " + line
		}
		if strings.Contains(path.Dir(importPath), "onsi") {
			others = append(others, line)
		} else {
			standard = append(standard, line)
		}
	}
	return slices.Concat(standard, []string{""}, others)
}

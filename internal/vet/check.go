package vet

import (
	"cmp"
	"errors"
	"fmt"
	"go/token"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/checker"
	"golang.org/x/tools/go/packages"
)

// Finding is one mistake.
type Finding struct {
	Position token.Position
	Message  string
	// Fix is empty unless there is a safe one.
	Fix []Edit
}

// Edit replaces a range of bytes in a finding's file.
type Edit struct {
	Start, End int
	Text       string
}

// Check runs the Analyzer on packages and their tests, as seen from dir with the given build tags.
// Findings come in the order of the source. It is an error if a package does not compile.
func Check(dir, tags string, patterns ...string) ([]Finding, error) {
	config := &packages.Config{Dir: dir, Tests: true, Mode: packages.LoadSyntax | packages.NeedForTest}
	if tags != "" {
		config.BuildFlags = []string{"-tags=" + tags}
	}
	loaded, err := packages.Load(config, patterns...)
	if err != nil {
		return nil, err
	}
	if len(loaded) == 0 {
		return nil, fmt.Errorf("no Go packages match %s", strings.Join(patterns, " "))
	}
	if err := loadErrors(loaded); err != nil {
		return nil, err
	}
	// A package with tests of its own is loaded twice. The variant that includes them is enough.
	tested := map[string]bool{}
	for _, p := range loaded {
		tested[p.PkgPath] = tested[p.PkgPath] || p.ForTest == p.PkgPath
	}
	loaded = slices.DeleteFunc(loaded, func(p *packages.Package) bool { return p.ForTest == "" && tested[p.PkgPath] })
	graph, err := checker.Analyze([]*analysis.Analyzer{Analyzer}, loaded, nil)
	if err != nil {
		return nil, err
	}
	var findings []Finding
	for _, root := range graph.Roots {
		if root.Err != nil {
			return nil, fmt.Errorf("%s: %w", root.Package.PkgPath, root.Err)
		}
		for _, diagnostic := range root.Diagnostics {
			findings = append(findings, findingOf(root.Package.Fset, diagnostic))
		}
	}
	slices.SortStableFunc(findings, func(a, b Finding) int {
		return cmp.Or(cmp.Compare(a.Position.Filename, b.Position.Filename), cmp.Compare(a.Position.Offset, b.Position.Offset))
	})
	return findings, nil
}

func findingOf(files *token.FileSet, diagnostic analysis.Diagnostic) Finding {
	finding := Finding{Position: files.Position(diagnostic.Pos), Message: diagnostic.Message}
	for _, fix := range diagnostic.SuggestedFixes {
		for _, edit := range fix.TextEdits {
			finding.Fix = append(finding.Fix, Edit{files.Position(edit.Pos).Offset, files.Position(edit.End).Offset, string(edit.NewText)})
		}
	}
	return finding
}

func loadErrors(loaded []*packages.Package) error {
	var messages []string
	packages.Visit(loaded, nil, func(p *packages.Package) {
		for _, err := range p.Errors {
			// The go command's error comes first, and the type checker's only repeat it.
			if message := strings.TrimPrefix(err.Error(), "-: "); !slices.Contains(messages, message) {
				messages = append(messages, message)
			}
			if err.Kind == packages.ListError {
				break
			}
		}
	})
	if messages == nil {
		return nil
	}
	return errors.New(strings.Join(messages, "\n"))
}

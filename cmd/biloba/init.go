package main

import (
	"bytes"
	_ "embed"
	"errors"
	"fmt"
	"go/format"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"text/template"

	"github.com/onsi/biloba/internal/text"
)

//go:embed init_suite.tmpl
var suiteTemplate string

func init() {
	register(command{name: "init", summary: "write a first suite into a Go module", run: runInit, usage: `Usage: biloba init [dir]

Writes a suite with one passing spec into dir, which is the current folder by
default and must be inside a Go module. It fits in with the package and any
Ginkgo suite that is there, and changes no existing file.

Examples:
  biloba init
  biloba init e2e`})
}

func runInit(args []string, stdout, stderr io.Writer) int {
	rest, code, ok := parseFlags(newFlagSet("init"), args, stdout, stderr)
	if !ok {
		return code
	}
	if len(rest) > 1 {
		return usageError(stderr, "init", "unexpected argument %q: name one folder", rest[1])
	}
	if err := initSuite(filepath.Clean(strings.Join(rest, "")), stdout); err != nil {
		return commandFailed(stderr, "init", err)
	}
	return exitOK
}

func initSuite(dir string, stdout io.Writer) error {
	abs, err := filepath.Abs(dir)
	if err != nil {
		return err
	}
	work, err := enclosingWorkspace(abs)
	if err != nil {
		return err
	}
	root, goMod, err := enclosingModule(abs)
	if err != nil {
		return work.explainNoModule(abs, err)
	}
	pkg, err := inspectPackage(abs)
	if err != nil {
		return err
	}
	if pkg.bilobaFile != "" {
		return fmt.Errorf("%s already has a Biloba suite, so nothing was written", filepath.Join(dir, pkg.bilobaFile))
	}
	var source bytes.Buffer
	if err := template.Must(template.New("suite").Parse(suiteTemplate)).Execute(&source, pkg); err != nil {
		return err
	}
	formatted, err := format.Source(source.Bytes())
	if err != nil {
		return err
	}
	path, err := writeNewTestFile(dir, formatted)
	if err != nil {
		return err
	}
	_, _ = fmt.Fprintf(stdout, "Wrote %s\n", path)
	if pkg.HasBeforeSuite {
		_, _ = fmt.Fprintln(stdout, "The suite has a BeforeSuite and Ginkgo allows only one, so the new container starts\nChrome for itself. The file says how to share it.")
	}
	printNextSteps(stdout, root, abs, goMod, work, pkg)
	return nil
}

func writeNewTestFile(dir string, content []byte) (string, error) {
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return "", err
	}
	for n, name := 2, "browser_test.go"; ; n, name = n+1, fmt.Sprintf("browser%d_test.go", n) {
		file, err := os.OpenFile(filepath.Join(dir, name), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
		if errors.Is(err, fs.ErrExist) {
			continue
		}
		if err != nil {
			return "", err
		}
		_, err = file.Write(content)
		return file.Name(), errors.Join(err, file.Close())
	}
}

const noTidy = "# go.work provides Biloba. Do not tidy this module: that ignores the workspace, and\n  # fetches another project of this module path."

func printNextSteps(w io.Writer, root, dir string, goMod []byte, work *workspace, pkg *goPackage) {
	_, _ = fmt.Fprintf(w, "\nNext, in %s:\n", root)
	if work != nil && !work.uses(root) {
		_, _ = fmt.Fprint(w, "\n  # The workspace does not list this module yet.\n  go work use .\n")
	}
	tidy := "go mod tidy"
	switch {
	case providesBiloba(goMod):
	case work.usesBiloba():
		tidy = noTidy
	case work.replacesBiloba():
		tidy = noTidy
		if !requiresBiloba(goMod) {
			tidy += "\n  go mod edit -require github.com/onsi/biloba@v0.0.0"
		}
	default:
		_, _ = fmt.Fprint(w, `
  # A plain "go get" fetches another project of this module path. Set BILOBA_URL to the
  # git URL that this command came from. Its README also has a route without a checkout.
  git clone "$BILOBA_URL" ../biloba
  go mod edit -tool github.com/onsi/biloba/cmd/biloba
  go mod edit -require github.com/onsi/biloba@v0.0.0 -replace github.com/onsi/biloba=../biloba
`)
	}
	target := "."
	if rel, err := filepath.Rel(root, dir); err == nil && rel != "." {
		target = "./" + filepath.ToSlash(rel)
	}
	_, _ = fmt.Fprintf(w, "\n  %s\n  go run github.com/onsi/ginkgo/v2/ginkgo -p %s\n", tidy, text.ShellOf(runtime.GOOS).Word(target))
	if pkg.Constraint != "" {
		_, _ = fmt.Fprintf(w, "\nLike the suite, the file has %q, so add --tags to match.\n", pkg.Constraint)
	}
	_, _ = fmt.Fprintln(w, "\nFailed specs leave files in biloba-artifacts/, which belongs in .gitignore.")
}

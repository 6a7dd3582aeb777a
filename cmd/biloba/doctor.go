package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"
	"time"

	"github.com/chromedp/cdproto/browser"

	"github.com/onsi/biloba/internal/chrome"
	"github.com/onsi/biloba/internal/endpoint"
	"github.com/onsi/biloba/internal/env"
	"github.com/onsi/biloba/internal/text"
	"github.com/onsi/biloba/internal/wire"
)

// doctorTimeout bounds the wait for a browser's answer.
const doctorTimeout = 10 * time.Second

func init() {
	register(command{name: "doctor", summary: "check the browser and the BILOBA_* variables", run: runDoctor, usage: `Usage: biloba doctor

Checks the BILOBA_* variables, says which Chrome suites use and why, starts it,
and names the fix for what is wrong. It downloads nothing, and exits with 1 if
it finds a problem.

Examples:
  biloba doctor
  BILOBA_CHROME=/usr/bin/chromium biloba doctor`})
}

// checkup prints findings and counts the problems among them.
type checkup struct {
	out      io.Writer
	problems int
}

func (c *checkup) printLine(verdict, format string, args ...any) {
	_, _ = fmt.Fprintf(c.out, "%-8s %s\n", verdict, strings.ReplaceAll(text.Safe(fmt.Sprintf(format, args...)), "\n", "\n         "))
}

func (c *checkup) problem(format string, args ...any) {
	c.problems++
	c.printLine("PROBLEM", format, args...)
}

func runDoctor(args []string, stdout, stderr io.Writer) int {
	rest, code, ok := parseFlags(newFlagSet("doctor"), args, stdout, stderr)
	if !ok {
		return code
	}
	if len(rest) > 0 {
		return usageError(stderr, "doctor", "unexpected argument %q", rest[0])
	}
	c := &checkup{out: stdout}
	c.checkVariables()
	if endpoint.List() != "" {
		c.checkRemoteChrome()
	} else {
		c.checkLocalChrome()
	}
	if c.problems > 0 {
		_, _ = fmt.Fprintf(stdout, "\nProblems found: %d\n", c.problems)
		return exitFailure
	}
	_, _ = fmt.Fprintln(stdout, "\nNo problems found.")
	return exitOK
}

func (c *checkup) checkLocalChrome() {
	headed, badHeaded := env.Bool("BILOBA_INTERACTIVE")
	_, badDownload := env.Bool("BILOBA_NO_DOWNLOAD")
	_, badSandbox := env.Bool("BILOBA_NO_SANDBOX")
	binary, err := chrome.Find("", headed)
	if errors.As(err, new(*chrome.NotFoundError)) && !headed {
		c.problem("%v\nOr run \"biloba install\". A suite does that itself, unless BILOBA_NO_DOWNLOAD is set.", err)
		return
	} else if err != nil {
		c.problem("%v\nPoint BILOBA_CHROME at a browser, or unset it to let Biloba search.", err)
		return
	}
	c.printLine("ok", "Chrome is %s", describeBinary(binary))
	if len(binary.Tried) > 0 {
		c.printLine("", "Looked first, in vain:\n%s", text.Indent(strings.Join(binary.Tried, "\n"), "  "))
	}
	if badHeaded != nil || badDownload != nil || badSandbox != nil {
		c.printLine("skipped", "Chrome cannot start until the variables above are fixed")
		return
	}
	began := time.Now()
	var fallback strings.Builder
	instance, err := chrome.StartFound(binary, &fallback)
	if err != nil {
		c.problem("%v", err)
		return
	}
	defer instance.Stop()
	if fallback.Len() > 0 {
		c.printLine("warning", "%s", strings.TrimSpace(fallback.String()))
	}
	version, err := browserVersion(instance.Endpoint().URL, nil)
	if err != nil {
		c.problem("Chrome started but does not answer: %v\nTry another: run \"biloba install\" and set BILOBA_CHROME to the path that it prints.", err)
		return
	}
	c.printLine("ok", "%s started and answered in %s", version, time.Since(began).Round(time.Millisecond))
	c.checkVersion(version, "Update it, or run \"biloba install\" and set BILOBA_CHROME to the path that it prints.")
}

func (c *checkup) checkVersion(product, fix string) {
	if err := chrome.CheckVersion(product); err != nil {
		c.problem("%v\nSuites still run on it, with a warning, but correct specs may fail. %s", err, fix)
	}
}

func (c *checkup) checkRemoteChrome() {
	c.printLine("note", "%s is set, so suites use a remote browser and start none", endpoint.URLVariable)
	settings, err := endpoint.FromEnvironment()
	if err != nil {
		c.problem("%v", err)
	}
	for _, address := range settings.URLs {
		if version, err := browserVersion(address, settings.Header); err != nil {
			c.problem("%v\nCheck the browser at %s and its credentials, or unset %s to use a local one.", err, endpoint.Redact(address), endpoint.URLVariable)
		} else {
			c.printLine("ok", "%s answered at %s", version, endpoint.Redact(address))
			c.checkVersion(version, "Update the remote browser.")
		}
	}
}

func browserVersion(address string, header http.Header) (string, error) {
	ctx, cancel := context.WithTimeout(context.Background(), doctorTimeout)
	defer cancel()
	transport, err := endpoint.Dial(ctx, address, header, nil)
	if err != nil {
		return "", err
	}
	conn := wire.NewConn(transport, func(wire.Event) {})
	defer conn.Close()
	var version browser.GetVersionResult
	err = conn.Root().Call(ctx, browser.CommandGetVersion, nil, &version)
	return version.Product, err
}

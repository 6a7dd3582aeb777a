package main

import (
	"fmt"
	"maps"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/onsi/biloba/internal/coverage"
	"github.com/onsi/biloba/internal/endpoint"
	"github.com/onsi/biloba/internal/env"
	"github.com/onsi/biloba/internal/shake"
	"github.com/onsi/biloba/internal/shard"
)

// variableChecks maps each variable that Biloba reads to a check of its value. Most of those with a nil
// check are tested by starting or connecting to the browser.
var variableChecks = map[string]func(name string) error{
	"BILOBA_ARTIFACTS_DIR":           checkFolder,
	"BILOBA_CHROME":                  nil,
	"BILOBA_CHROME_MIRROR":           checkMirror,
	"BILOBA_COMMAND_TIMEOUT":         checkDuration,
	"BILOBA_INLINE_IMAGES":           checkWith(env.InlineImages),
	"BILOBA_INTERACTIVE":             checkBool,
	"BILOBA_LIST_UNUSED_SCREENSHOTS": checkBool,
	"BILOBA_NO_DOWNLOAD":             checkBool,
	"BILOBA_NO_SANDBOX":              checkBool,
	"BILOBA_SHARD":                   checkWith(shard.FromEnvironment),
	"BILOBA_TRACE":                   checkWith(env.Trace),
	"BILOBA_UPDATE_SCREENSHOTS":      checkBool,
	"BILOBA_URL":                     nil, // only the install instructions use it
	"BILOBA_VIDEO":                   checkBool,
	coverage.Variable:                checkCoverage,
	endpoint.HeadersVariable:         nil,
	endpoint.LocalhostVariable:       nil,
	endpoint.SessionLimitVariable:    nil,
	endpoint.URLVariable:             nil,
	shake.BudgetVariable:             checkDuration,
	shake.OnlyVariable:               nil, // checked with the seed
	shake.SeedVariable:               checkWith(shake.FromEnvironment),
}

func (c *checkup) checkVariables() {
	var reported []string
	for _, pair := range slices.Sorted(slices.Values(os.Environ())) {
		name, _, _ := strings.Cut(pair, "=")
		value := env.Get(name)
		if !strings.HasPrefix(name, "BILOBA_") || value == "" {
			continue
		}
		check, known := variableChecks[name]
		if !known {
			hint := ""
			if near := nearest(name, slices.Sorted(maps.Keys(variableChecks))); near != "" {
				hint = " Did you mean " + near + "?"
			}
			c.printLine("warning", "Biloba does not read %s.%s", name, hint)
		}
		if check == nil {
			continue
		}
		switch err := check(name); {
		case err == nil && name == "BILOBA_CHROME_MIRROR": // It may hold a password.
			c.printLine("ok", "%s is set", name)
		case err == nil:
			c.printLine("ok", "%s=%s", name, value)
		case !slices.Contains(reported, err.Error()):
			reported = append(reported, err.Error())
			c.problem("%v", err)
		}
	}
}

func checkBool(name string) error {
	_, err := env.Bool(name)
	return err
}

func checkDuration(name string) error {
	_, err := env.Duration(name, 0)
	return err
}

// checkWith turns the function with which the library reads a variable into a check.
func checkWith[T any](read func() (T, error)) func(string) error {
	return func(string) error {
		_, err := read()
		return err
	}
}

func checkMirror(name string) error {
	if u, err := url.Parse(env.Get(name)); err != nil || u.Host == "" || u.Scheme != "http" && u.Scheme != "https" {
		return fmt.Errorf("%s is not an http or https URL", name)
	}
	return nil
}

func checkCoverage(name string) error {
	dir, err := coverage.Dir()
	if dir == "" || err != nil {
		return err
	}
	return checkFolderOf(name, dir)
}

func checkFolder(name string) error { return checkFolderOf(name, filepath.Clean(env.Get(name))) }

func checkFolderOf(name, dir string) error {
	if err := checkWritable(dir); err != nil {
		return fmt.Errorf("%s must name a folder that you can write to, not %s: %w", name, dir, err)
	}
	return nil
}

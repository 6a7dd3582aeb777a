package biloba

import (
	"runtime/debug"
	"strings"

	"github.com/onsi/ginkgo/v2"

	"github.com/onsi/biloba/internal/text"
)

func (c *client) snapshotAdvice() string {
	environment := []string{"BILOBA_TRACE=all"}
	if c.config.shake != nil {
		environment = append(environment, c.config.shake.Environment()...)
	}
	return "For the page at each action, run: " + c.rerunCommand(strings.Join(environment, " "))
}

// rerunCommand runs the present spec alone.
func (c *client) rerunCommand(environment string) string {
	pick := "-ginkgo.focus=" + text.ShellQuote(text.Pattern(c.t.Name())+"$")
	if t, plain := c.t.(*plainT); plain {
		pick = t.runFlag()
	} else if report := ginkgo.CurrentSpecReport(); report.IsInOrderedContainer { // It may need the specs before it.
		pick = "-ginkgo.focus=" + text.ShellQuote(text.Pattern(independentUnit(report)))
	}
	return environment + " go test -count=1 " + testedPackage() + " " + pick
}

// testedPackage names the running suite for go test, from anywhere in its module.
func testedPackage() string {
	info, ok := debug.ReadBuildInfo()
	if !ok || !strings.HasSuffix(info.Path, ".test") || info.Path == "command-line-arguments.test" {
		return "."
	}
	name := strings.TrimSuffix(info.Path, ".test")
	for _, setting := range info.Settings {
		if setting.Key == "-tags" {
			name = "-tags=" + setting.Value + " " + name
		}
	}
	return name
}

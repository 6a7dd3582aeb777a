package ginkgohook

import (
	"context"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/onsi/ginkgo/v2"
	"github.com/onsi/ginkgo/v2/types"

	"github.com/onsi/biloba/internal/lists"
	"github.com/onsi/biloba/internal/text"
)

// Redactor removes secrets from a text, or from the name of a spec.
type Redactor interface {
	Text(string) string
	Name(string) string
}

type reportRedactor struct {
	Redactor
	life context.Context
}

var reportRedactors lists.Synced[*reportRedactor]

// RedactReports applies a redactor to the report of each spec, up to the one in which life ends. Outside
// Ginkgo it does nothing.
func RedactReports(life context.Context, r Redactor) {
	if ginkgo.CurrentSpecReport().LeafNodeType != types.NodeTypeInvalid {
		reportRedactors.Add(&reportRedactor{r, life})
	}
}

// What Ginkgo has recorded cannot be changed, and is complete only in a ReportAfterEach. So that adds the
// redacted texts to the report, which tells a reader of it nothing about the secrets.
var _ = ginkgo.ReportAfterEach(func(report ginkgo.SpecReport) {
	redactors := reportRedactors.All()
	for _, r := range redactors {
		if r.life.Err() != nil {
			reportRedactors.Remove(r)
		}
	}
	if texts := redactedTexts(report, redactors); len(texts) > 0 {
		encoded, _ := json.Marshal(texts) // Strings can always be encoded.
		ginkgo.AddReportEntry(text.RedactedEntry, string(encoded), ginkgo.ReportEntryVisibilityNever)
	}
})

func redactedTexts(report ginkgo.SpecReport, redactors []*reportRedactor) text.RedactedTexts {
	texts := text.RedactedTexts{}
	redact := func(how func(Redactor, string) string, place, original string) {
		redacted := original
		for _, r := range redactors {
			redacted = how(r.Redactor, redacted)
		}
		if redacted != original {
			texts[place] = redacted
		}
	}
	failure := func(place string, f types.Failure) {
		redact(Redactor.Text, place+".Message", f.Message)
		redact(Redactor.Text, place+".ForwardedPanic", f.ForwardedPanic)
	}
	redact(Redactor.Text, "CapturedGinkgoWriterOutput", report.CapturedGinkgoWriterOutput)
	redact(Redactor.Text, "CapturedStdOutErr", report.CapturedStdOutErr)
	failure("Failure", report.Failure)
	for i, more := range report.AdditionalFailures {
		failure(fmt.Sprint("AdditionalFailures.", i), more.Failure)
	}
	for i, entry := range report.ReportEntries {
		if strings.HasPrefix(entry.Name, "Biloba ") { // It has been redacted, and may be a path or a command.
			continue
		}
		redact(Redactor.Text, fmt.Sprint("ReportEntries.", i, ".Name"), entry.Name)
		redact(Redactor.Text, fmt.Sprint("ReportEntries.", i, ".Value"), entry.StringRepresentation())
	}
	redact(Redactor.Name, "LeafNodeText", report.LeafNodeText)
	for i, container := range report.ContainerHierarchyTexts {
		redact(Redactor.Name, fmt.Sprint("ContainerHierarchyTexts.", i), container)
	}
	return texts
}

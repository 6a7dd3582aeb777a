package report

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"slices"
	"time"

	"golang.org/x/text/encoding/unicode"

	"github.com/onsi/biloba/internal/text"
)

// These types are the parts of Ginkgo's JSON that a report needs. Ginkgo's own
// types would reject or blank the states and nodes that another version writes.
type (
	ginkgoSuite struct {
		SuitePath, SuiteDescription string
		SuiteLabels                 []string
		SuiteSucceeded              *bool
		SpecialSuiteFailureReasons  []string
		StartTime, EndTime          time.Time
		SpecReports                 []ginkgoSpec
	}
	ginkgoSpec struct {
		ContainerHierarchyTexts                       []string
		ContainerHierarchyLabels                      [][]string
		LeafNodeType, LeafNodeText, State             string
		LeafNodeLocation                              location
		LeafNodeLabels                                []string
		StartTime                                     time.Time
		RunTime                                       time.Duration
		ParallelProcess                               int
		NumAttempts, MaxMustPassRepeatedly            int
		CapturedGinkgoWriterOutput, CapturedStdOutErr string
		Failure                                       *ginkgoFailure
		AdditionalFailures                            []struct{ Failure ginkgoFailure }
		ReportEntries                                 []ginkgoEntry
		SpecEvents                                    []struct {
			SpecEventType    string
			TimelineLocation struct{ Order int }
		}
	}
	ginkgoFailure struct {
		Message, ForwardedPanic string
		Location                location
	}
	ginkgoEntry struct {
		Name             string
		Value            struct{ Representation string }
		TimelineLocation struct{ Order int }
	}
	location struct {
		FileName, FullStackTrace string
		LineNumber               int
	}
)

func readSuites(path string) ([]ginkgoSuite, error) {
	content, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	if content, err = toUTF8(content); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	suites, err := decodeSuites(content)
	if err != nil {
		return nil, fmt.Errorf("%s is not a report from ginkgo --json-report: %w", path, err)
	}
	for _, suite := range suites {
		for i := range suite.SpecReports {
			if err := suite.SpecReports[i].redact(); err != nil {
				return nil, fmt.Errorf("%s: the entry %q is damaged, so secrets cannot be kept out: %w", path, text.RedactedEntry, err)
			}
		}
	}
	return suites, nil
}

// redact puts the texts that the suite has redacted in place of those that Ginkgo recorded.
func (g *ginkgoSpec) redact() error {
	isRedactions := func(e ginkgoEntry) bool { return e.Name == text.RedactedEntry }
	at := slices.IndexFunc(g.ReportEntries, isRedactions)
	if at < 0 {
		return nil
	}
	var texts text.RedactedTexts
	if err := json.Unmarshal([]byte(g.ReportEntries[at].Value.Representation), &texts); err != nil {
		return err
	}
	replace := func(recorded *string, place ...any) {
		if redacted, found := texts[fmt.Sprint(place...)]; found {
			*recorded = redacted
		}
	}
	replace(&g.CapturedGinkgoWriterOutput, "CapturedGinkgoWriterOutput")
	replace(&g.CapturedStdOutErr, "CapturedStdOutErr")
	replace(&g.LeafNodeText, "LeafNodeText")
	for i := range g.ContainerHierarchyTexts {
		replace(&g.ContainerHierarchyTexts[i], "ContainerHierarchyTexts.", i)
	}
	if g.Failure != nil {
		replace(&g.Failure.Message, "Failure.Message")
		replace(&g.Failure.ForwardedPanic, "Failure.ForwardedPanic")
	}
	for i := range g.AdditionalFailures {
		replace(&g.AdditionalFailures[i].Failure.Message, "AdditionalFailures.", i, ".Message")
		replace(&g.AdditionalFailures[i].Failure.ForwardedPanic, "AdditionalFailures.", i, ".ForwardedPanic")
	}
	for i := range g.ReportEntries {
		replace(&g.ReportEntries[i].Name, "ReportEntries.", i, ".Name")
		replace(&g.ReportEntries[i].Value.Representation, "ReportEntries.", i, ".Value")
	}
	g.ReportEntries = slices.DeleteFunc(g.ReportEntries, isRedactions)
	return nil
}

func decodeSuites(content []byte) ([]ginkgoSuite, error) {
	switch trimmed := bytes.TrimSpace(content); {
	case len(trimmed) == 0:
		return nil, errors.New("it is empty")
	case trimmed[0] != '[':
		return nil, fmt.Errorf("it begins with %.20q, not with a list of suites", trimmed)
	}
	var suites []ginkgoSuite
	err := json.Unmarshal(content, &suites)
	var syntax *json.SyntaxError
	var mismatch *json.UnmarshalTypeError
	switch {
	case errors.As(err, &syntax):
		return nil, fmt.Errorf("line %d: %w", 1+bytes.Count(content[:syntax.Offset], []byte("\n")), err)
	case errors.As(err, &mismatch):
		return nil, fmt.Errorf("line %d: unexpected %s", 1+bytes.Count(content[:mismatch.Offset], []byte("\n")), mismatch.Value)
	case err != nil:
		return nil, err
	case len(suites) == 0:
		return nil, errors.New("it lists no suite")
	case slices.ContainsFunc(suites, func(s ginkgoSuite) bool { return s.SuiteSucceeded == nil }):
		return nil, errors.New("an item of its list is not a suite")
	}
	return suites, nil
}

// toUTF8 converts UTF-16, which Windows shells and editors write, and drops a byte order mark.
// JSON begins with an ASCII character, so UTF-16 without a mark has a zero in its first two bytes.
func toUTF8(content []byte) ([]byte, error) {
	var order unicode.Endianness
	switch {
	case len(content) < 2:
		return content, nil
	case content[0] == 0xff && content[1] == 0xfe, content[1] == 0:
		order = unicode.LittleEndian
	case content[0] == 0xfe && content[1] == 0xff, content[0] == 0:
		order = unicode.BigEndian
	default:
		return bytes.TrimPrefix(content, []byte("\ufeff")), nil
	}
	// An odd last byte, such as a newline that another tool appended, is ignored.
	return unicode.UTF16(order, unicode.UseBOM).NewDecoder().Bytes(content[:len(content)-len(content)%2])
}

// attemptOf says during which attempt, from 1, an entry was added.
func (g ginkgoSpec) attemptOf(entry ginkgoEntry) int {
	attempt := 1
	for _, e := range g.SpecEvents {
		if (e.SpecEventType == "Retry" || e.SpecEventType == "Repeat") && e.TimelineLocation.Order < entry.TimelineLocation.Order {
			attempt++
		}
	}
	return attempt
}

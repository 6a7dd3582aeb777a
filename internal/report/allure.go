package report

import (
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

type allureResult struct {
	UUID          string `json:"uuid"`
	HistoryID     string `json:"historyId"`
	TestCaseID    string `json:"testCaseId"`
	Name          string `json:"name"`
	FullName      string `json:"fullName"`
	Status        string `json:"status"`
	StatusDetails struct {
		Message string `json:"message,omitempty"`
		Trace   string `json:"trace,omitempty"`
		Flaky   bool   `json:"flaky"`
	} `json:"statusDetails"`
	Stage       string             `json:"stage"`
	Start       int64              `json:"start,omitempty"`
	Stop        int64              `json:"stop,omitempty"`
	Labels      []allureLabel      `json:"labels"`
	Attachments []allureAttachment `json:"attachments,omitempty"`
}

type allureLabel struct {
	Name  string `json:"name"`
	Value string `json:"value"`
}

type allureAttachment struct {
	Name   string `json:"name"`
	Source string `json:"source"`
	Type   string `json:"type"`
}

// allureKeys are the keys of Ginkgo's "key:value" labels that Allure gives a meaning.
var allureKeys = []string{"epic", "feature", "story", "severity", "owner", "layer"}

// WriteAllure adds one result for each spec to dir, with its attachments.
// Writing the same run again changes nothing.
func (r *Report) WriteAllure(dir string) error {
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	for _, s := range r.Specs {
		result := s.allureResult()
		var err error
		if result.Attachments, err = s.attach(dir); err != nil {
			return err
		}
		content, err := json.Marshal(result)
		if err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(dir, result.UUID+"-result.json"), content, 0o644); err != nil {
			return err
		}
	}
	return nil
}

func (s *Spec) allureResult() allureResult {
	id := digest(fmt.Append(nil, s.ID, s.Start.UnixNano(), s.Duration, s.State))
	result := allureResult{
		UUID:      strings.Join([]string{id[:8], id[8:12], id[12:16], id[16:20], id[20:]}, "-"),
		HistoryID: s.ID, TestCaseID: s.ID, Name: cmp.Or(s.Text, s.Name()), FullName: s.Suite + ": " + s.Name(),
		Stage: "finished", Labels: s.allureLabels(),
	}
	switch {
	case !s.ran():
		result.Status = "skipped"
	case s.Status != Failed:
		result.Status = "passed"
	case s.State == "failed":
		result.Status = "failed"
	default:
		result.Status = "broken"
	}
	if !s.Start.IsZero() {
		result.Start, result.Stop = s.Start.UnixMilli(), s.Start.Add(s.Duration).UnixMilli()
	}
	var messages, stacks []string
	for _, f := range s.Failures {
		messages, stacks = append(messages, f.Message), append(stacks, cmp.Or(f.Stack, f.Location))
	}
	result.StatusDetails.Message = cmp.Or(strings.Join(messages, "\n\n"), s.Reason)
	result.StatusDetails.Trace = strings.Join(stacks, "\n\n")
	result.StatusDetails.Flaky = s.Status == Flaky
	return result
}

func (s *Spec) allureLabels() []allureLabel {
	labels := []allureLabel{
		{"framework", "ginkgo"}, {"language", "go"}, {"parentSuite", s.Suite}, {"package", s.Suite},
		{"host", s.Source}, {"thread", fmt.Sprintf("process %d", s.Process)},
	}
	if len(s.Containers) > 0 {
		labels = append(labels, allureLabel{"suite", s.Containers[0]})
	}
	if len(s.Containers) > 1 {
		labels = append(labels, allureLabel{"subSuite", strings.Join(s.Containers[1:], " ")})
	}
	for _, label := range s.Labels {
		labels = append(labels, allureLabel{"tag", label})
		key, value, ok := strings.Cut(label, ":")
		if key = strings.ToLower(strings.TrimSpace(key)); ok && slices.Contains(allureKeys, key) {
			labels = append(labels, allureLabel{key, strings.TrimSpace(value)})
		}
	}
	return labels
}

func (s *Spec) attach(dir string) ([]allureAttachment, error) {
	var attachments []allureAttachment
	notes := slices.Clone(s.Notes)
	for _, f := range s.Files {
		if f.Problem != "" {
			notes = append(notes, Note{f.Title + " (none)", f.Problem})
			continue
		}
		name, err := f.copyInto(dir, "-attachment")
		if err != nil {
			return nil, err
		}
		attachments = append(attachments, allureAttachment{f.Title, name, f.mediaType})
	}
	if s.Output != "" {
		notes = append(notes, Note{"Output", s.Output})
	}
	for _, note := range notes {
		name := digest([]byte(note.Text)) + "-attachment.txt"
		if err := os.WriteFile(filepath.Join(dir, name), []byte(note.Text), 0o644); err != nil {
			return nil, err
		}
		attachments = append(attachments, allureAttachment{note.Name, name, "text/plain"})
	}
	return attachments, nil
}

package doctest

import (
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"path"
	"regexp"
	"strings"
)

var (
	codeSpan = regexp.MustCompile("`[^`]*`")
	// linkTarget matches the target of an inline link or image, and that of a link reference definition.
	linkTarget = regexp.MustCompile(`\]\(([^)\s]+)[^)]*\)|^\[[^\]]+\]:\s+(\S+)`)
	heading    = regexp.MustCompile(`^#{1,6}\s+(.*\S)`)
	inlineLink = regexp.MustCompile(`\[([^\]]*)\]\([^)]*\)`)
	// notInAnchor matches the characters that GitHub drops when it makes an anchor from a heading.
	notInAnchor = regexp.MustCompile(`[^\pL\pN_ -]`)
)

// CheckLinks reports each relative link of a Markdown page whose file is not in root, or whose
// anchor is not a heading of that file. It does not follow links to other sites.
func CheckLinks(root fs.FS, page string) error {
	text, err := fs.ReadFile(root, page)
	if err != nil {
		return err
	}
	var errs []error
	for n, line := range proseLines(string(text)) {
		for _, link := range linkTarget.FindAllStringSubmatch(codeSpan.ReplaceAllString(line, ""), -1) {
			target := link[1] + link[2]
			if err := resolve(root, page, target); err != nil {
				errs = append(errs, fmt.Errorf("%s:%d: broken link to %s: %w", page, n+1, target, err))
			}
		}
	}
	return errors.Join(errs...)
}

func resolve(root fs.FS, page, target string) error {
	link, err := url.Parse(target)
	if err != nil || link.IsAbs() {
		return err
	}
	if link.Path != "" {
		page = path.Join(path.Dir(page), link.Path)
	}
	if link.Fragment == "" || path.Ext(page) != ".md" {
		_, err := fs.Stat(root, page)
		return err
	}
	text, err := fs.ReadFile(root, page)
	if err == nil && !anchors(string(text))[link.Fragment] {
		return errors.New("there is no such heading")
	}
	return err
}

// anchors returns the anchors that GitHub gives a page's headings. A repeated one gets -1, -2 and so on.
func anchors(markdown string) map[string]bool {
	found := map[string]bool{}
	for _, line := range proseLines(markdown) {
		match := heading.FindStringSubmatch(line)
		if match == nil {
			continue
		}
		title := strings.ToLower(inlineLink.ReplaceAllString(match[1], "$1"))
		base := strings.ReplaceAll(notInAnchor.ReplaceAllString(title, ""), " ", "-")
		anchor := base
		for n := 1; found[anchor]; n++ {
			anchor = fmt.Sprintf("%s-%d", base, n)
		}
		found[anchor] = true
	}
	return found
}

// proseLines returns the lines of a page, with those inside fenced code blocks made empty.
func proseLines(markdown string) []string {
	lines := strings.Split(markdown, "\n")
	for _, block := range fencedBlocks(markdown) {
		clear(lines[block.start : block.start+len(block.lines)])
	}
	return lines
}

package chrome

import "github.com/chromedp/chromedp"

// WindowSize is the size that a Chrome started with opts would have.
func WindowSize(opts []chromedp.ExecAllocatorOption) (width, height int, err error) {
	s, err := readOptions(opts)
	if err != nil {
		return 0, 0, err
	}
	return parseSize(flagList(s.Flags).value("window-size"))
}

package visual

import (
	"context"
	"errors"
	"fmt"
	"image"
	"io/fs"
	"strings"
	"sync/atomic"
	"time"

	"github.com/onsi/biloba/internal/engine/wait"
	"github.com/onsi/biloba/internal/explain"
	"github.com/onsi/biloba/internal/ginkgohook"
	"github.com/onsi/biloba/internal/pixels"
	"github.com/onsi/biloba/internal/query"
	"github.com/onsi/biloba/internal/text"
	"github.com/onsi/biloba/internal/view"
)

const (
	baselinesFolder = "biloba-baselines"
	howToUpdate     = "run the spec with BILOBA_UPDATE_SCREENSHOTS=true"
	// stableFor is the time between two captures that must agree before one becomes a baseline.
	stableFor = 100 * time.Millisecond
	// stableTimeout is how long one attempt waits for two captures to agree.
	stableTimeout = 2 * time.Second
)

// Suite is what a check needs of the suite that the subject's tab belongs to.
type Suite struct {
	// Query checks a mask's selector, for the subject's view.
	Query func(selector any) (*query.Query, error)
	// MatchesNothing reports whether the page can tell that q has no match.
	MatchesNothing func(q *query.Query) bool
	// SaveImage keeps a PNG among the spec's evidence, and gives its path.
	SaveImage func(name, title string, png []byte) (string, error)
	Printf    func(format string, args ...any)
	// UpdateBaselines makes a check write its baseline rather than fail.
	UpdateBaselines bool
}

// Options say how a Check captures and compares.
type Options struct {
	// Masks are selectors whose matches are ignored.
	Masks []any
	// Tolerance is the share of the pixels that may differ.
	Tolerance float64
	FullPage  bool
}

// Check compares captures with one baseline.
type Check struct {
	Options
	name     string
	baseline pixels.Baseline
	// failed is the latest attempt, if it was a mismatch.
	failed atomic.Pointer[mismatch]
}

// NewCheck makes the check of the baseline with this name.
func NewCheck(name string, options Options) (*Check, error) {
	if !(options.Tolerance >= 0 && options.Tolerance <= 1) { // NaN too.
		return nil, fmt.Errorf("the Tolerance is a fraction from 0 to 1, such as 0.01 for 1%% of the pixels, not %v", options.Tolerance)
	}
	baseline, err := pixels.NewBaseline(baselinesFolder, name)
	return &Check{Options: options, name: name, baseline: baseline}, err
}

type mismatch struct {
	expected   []byte
	actual     picture
	difference *pixels.Difference
}

// Run makes one attempt, on the first match of q or, if q is nil, on the viewport. Its value is true,
// or an explain.No.
func (c *Check) Run(ctx context.Context, suite Suite, v view.View, q *query.Query) (any, error) {
	c.failed.Store(nil)
	noteUse(c.baseline)
	f := framing{subject: q, fullPage: c.FullPage, still: true}
	for _, selector := range c.Masks {
		mask, err := suite.Query(selector)
		if err != nil {
			return nil, fmt.Errorf("in Mask: %w", err)
		}
		f.masks = append(f.masks, mask)
	}
	actual, err := takePicture(ctx, v, f)
	if err != nil {
		return nil, err
	}
	encoded, expected, err := c.load()
	var difference *pixels.Difference
	if err == nil {
		if difference = pixels.Compare(expected, actual.RGBA); difference.Within(c.Tolerance) {
			return true, nil
		}
	}
	if suite.UpdateBaselines && !ginkgohook.Here().Negated { // Under ShouldNot the page shows what the baseline must not be.
		return true, c.update(ctx, suite, v, f, actual, expected)
	}
	if err != nil {
		return nil, fmt.Errorf("%w\n%s", err, c.save(suite, "actual", pixels.Encode(actual.RGBA)))
	}
	c.failed.Store(&mismatch{encoded, actual, difference})
	return explain.No(difference.String()), nil
}

func (c *Check) load() (encoded []byte, decoded *image.RGBA, err error) {
	path := c.baseline.Path()
	if encoded, err = c.baseline.Read(); errors.Is(err, fs.ErrNotExist) {
		return nil, nil, fmt.Errorf("there is no baseline at %s\nTo make it, %s, look at the file and commit it.", path, howToUpdate) //nolint:revive,staticcheck // The message is whole sentences.
	} else if err != nil {
		return nil, nil, fmt.Errorf("the baseline %s cannot be read: %w", path, err)
	}
	if decoded, err = pixels.Decode(encoded); err != nil {
		return nil, nil, fmt.Errorf("the baseline %s is damaged (%w)\nRestore it from version control or Git LFS, or %s", path, err, howToUpdate)
	}
	return encoded, decoded, nil
}

// update writes the baseline once two captures agree. If by then they match the old baseline, the
// page was only still changing, and the file is left alone.
func (c *Check) update(ctx context.Context, suite Suite, v view.View, f framing, latest picture, old *image.RGBA) error {
	for deadline := time.Now().Add(min(stableTimeout, v.CommandTimeout/2)); ; {
		if err := wait.Sleep(ctx, stableFor); err != nil {
			return err
		}
		next, err := takePicture(ctx, v, f)
		if err != nil {
			return err
		}
		if len(next.lacks) > 0 {
			return explain.NotYet(fmt.Errorf("the baseline was not written, because %s", next.whatItLacks()))
		}
		difference := pixels.Compare(latest.RGBA, next.RGBA)
		if latest = next; difference.Within(c.Tolerance) {
			break
		}
		if time.Now().After(deadline) {
			return explain.NotYet(fmt.Errorf("the baseline was not written, because the picture keeps changing. Mask what moves. Between the last two captures %s", difference))
		}
	}
	if old != nil && pixels.Compare(old, latest.RGBA).Within(c.Tolerance) {
		return nil
	}
	if err := c.baseline.Write(pixels.Encode(latest.RGBA)); err != nil {
		return fmt.Errorf("the baseline %s cannot be written: %w", c.baseline.Path(), err)
	}
	suite.Printf("Biloba wrote the baseline %s\n", text.Safe(c.baseline.Path()))
	return nil
}

// Evidence saves the pictures of a mismatch, and says where they are.
func (c *Check) Evidence(suite Suite) string {
	baseline := "baseline: " + c.baseline.Path()
	failed := c.failed.Load()
	if failed == nil {
		return baseline
	}
	var lines []string
	if len(failed.actual.lacks) > 0 {
		lines = append(lines, "The picture was taken while "+failed.actual.whatItLacks())
	}
	for _, selector := range c.Masks {
		if mask, err := suite.Query(selector); err == nil && suite.MatchesNothing(mask) {
			lines = append(lines, fmt.Sprintf("The mask %s matches nothing.", mask))
		}
	}
	if c.Tolerance > 0 {
		lines = append(lines, fmt.Sprintf("The tolerance is %s of the pixels, at the same size.", pixels.Percent(c.Tolerance)))
	}
	return strings.Join(append(lines, baseline,
		c.save(suite, "expected", failed.expected),
		c.save(suite, "actual", pixels.Encode(failed.actual.RGBA)),
		c.save(suite, "diff", pixels.Encode(failed.difference.Picture())),
		"If the change is intended, "+howToUpdate+"."), "\n")
}

func (c *Check) save(suite Suite, kind string, png []byte) string {
	path, err := suite.SaveImage(text.FileName(c.name)+"-"+kind+".png", c.name+": "+kind, png)
	if err != nil {
		path = "not saved: " + err.Error()
	}
	return fmt.Sprintf("%-9s %s", kind+":", path)
}

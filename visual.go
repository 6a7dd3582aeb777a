package biloba

import (
	"context"
	"errors"
	"fmt"
	"image"
	"io/fs"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/onsi/gomega/types"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/pixels"
	"github.com/onsi/biloba/internal/text"
)

// ScreenshotOption is an option of HaveScreenshot.
type ScreenshotOption func(*visualCheck)

// Mask makes HaveScreenshot paint over and ignore every element that the selectors match.
func Mask(selectors ...any) ScreenshotOption {
	selectors = slices.Clone(selectors)
	return func(v *visualCheck) { v.masks = append(v.masks, selectors...) }
}

// Tolerance makes HaveScreenshot allow that share of the pixels, from 0 to 1, to differ.
func Tolerance(fraction float64) ScreenshotOption {
	return func(v *visualCheck) { v.tolerance = fraction }
}

// Mask is the function Mask.
func (*Biloba) Mask(selectors ...any) ScreenshotOption { return Mask(selectors...) }

// Tolerance is the function Tolerance.
func (*Biloba) Tolerance(fraction float64) ScreenshotOption { return Tolerance(fraction) }

const (
	baselinesFolder = "biloba-baselines"
	howToUpdate     = "run the spec with BILOBA_UPDATE_SCREENSHOTS=true"
	// stableFor is the time between two captures that must agree before one becomes a baseline.
	stableFor = 100 * time.Millisecond
	// maxUnrest is how long one attempt waits for that.
	maxUnrest = 2 * time.Second
)

// HaveScreenshot matches a tab or a selector that looks like biloba-baselines/<GOOS>/<name>.png,
// apart from anti-aliasing. It waits for fonts, and freezes animations and the caret meanwhile.
// With BILOBA_UPDATE_SCREENSHOTS=true it writes that file instead of failing.
func (b *Biloba) HaveScreenshot(name string, opts ...ScreenshotOption) types.GomegaMatcher {
	v := &visualCheck{name: name}
	for _, option := range opts {
		if option != nil {
			option(v)
		}
	}
	m := b.is(step{name: "HaveScreenshot", args: []any{name}, run: v.run}, fmt.Sprintf("match the screenshot %q", name)).of(subjectEither).listing(v.evidence)
	if v.baseline, m.misuse = pixels.NewBaseline(baselinesFolder, name); !(v.tolerance >= 0 && v.tolerance <= 1) {
		m.misuse = fmt.Errorf("the Tolerance is a fraction from 0 to 1, such as 0.01 for 1%% of the pixels, not %v", v.tolerance)
	}
	return m
}

// visualCheck is one HaveScreenshot.
type visualCheck struct {
	name      string
	baseline  pixels.Baseline
	masks     []any
	tolerance float64
	// failed is the latest attempt, if it was a mismatch.
	failed atomic.Pointer[mismatch]
}

type mismatch struct {
	expected   []byte
	actual     *image.RGBA
	difference *pixels.Difference
}

func (v *visualCheck) run(ctx context.Context, b *Biloba, q *query) (any, error) {
	v.failed.Store(nil)
	f := framing{subject: q, still: true}
	for _, selector := range v.masks {
		mask, err := b.newQuery(selector)
		if err != nil {
			return nil, fmt.Errorf("in Mask: %w", err)
		}
		f.masks = append(f.masks, mask)
	}
	actual, err := b.capture(ctx, f)
	if err != nil {
		return nil, err
	}
	encoded, expected, err := v.load()
	var difference *pixels.Difference
	if err == nil {
		if difference = pixels.Compare(expected, actual); difference.Within(v.tolerance) {
			return true, nil
		}
	}
	if b.client().config.updateBaselines && !here().negated { // ShouldNot shows what the baseline must not be.
		return true, v.update(ctx, b, f, actual, expected)
	}
	if err != nil {
		return nil, fmt.Errorf("%w\n%s", err, v.save(b, "actual", pixels.Encode(actual)))
	}
	v.failed.Store(&mismatch{encoded, actual, difference})
	return no(difference.String()), nil
}

func (v *visualCheck) load() (encoded []byte, picture *image.RGBA, err error) {
	path := v.baseline.Path()
	if encoded, err = v.baseline.Read(); errors.Is(err, fs.ErrNotExist) {
		return nil, nil, fmt.Errorf("there is no baseline at %s\nTo make it, %s, look at the file and commit it.", path, howToUpdate) //nolint:revive,staticcheck // Lines for a person.
	} else if err != nil {
		return nil, nil, fmt.Errorf("the baseline %s cannot be read: %w", path, err)
	}
	if picture, err = pixels.Decode(encoded); err != nil {
		return nil, nil, fmt.Errorf("the baseline %s is damaged (%w)\nRestore it from version control or Git LFS, or %s", path, err, howToUpdate)
	}
	return encoded, picture, nil
}

// update writes the baseline once two captures agree, unless they have come to match the old one.
func (v *visualCheck) update(ctx context.Context, b *Biloba, f framing, latest, old *image.RGBA) error {
	for deadline := time.Now().Add(min(maxUnrest, b.client().config.commandTimeout/2)); ; {
		if err := engine.Sleep(ctx, stableFor); err != nil {
			return err
		}
		next, err := b.capture(ctx, f)
		if err != nil {
			return err
		}
		difference := pixels.Compare(latest, next)
		if latest = next; difference.Within(v.tolerance) {
			break
		}
		if time.Now().After(deadline) {
			return notYet{fmt.Errorf("the baseline was not written, because the picture keeps changing. Mask what moves. Between the last two captures %s", difference)}
		}
	}
	if old != nil && pixels.Compare(old, latest).Within(v.tolerance) {
		return nil
	}
	if err := v.baseline.Write(pixels.Encode(latest)); err != nil {
		return fmt.Errorf("the baseline %s cannot be written: %w", v.baseline.Path(), err)
	}
	b.t().Printf("Biloba wrote the baseline %s\n", text.Safe(v.baseline.Path()))
	return nil
}

// evidence saves the pictures of a mismatch, and says where they are.
func (v *visualCheck) evidence(b *Biloba) string {
	baseline := "baseline: " + v.baseline.Path()
	failed := v.failed.Load()
	if failed == nil {
		return baseline
	}
	var lines []string
	for _, selector := range v.masks {
		if mask, err := b.newQuery(selector); err == nil && b.passes(counting("Mask"), mask, 0) {
			lines = append(lines, fmt.Sprintf("The mask %s matches nothing.", mask))
		}
	}
	if v.tolerance > 0 {
		lines = append(lines, fmt.Sprintf("The tolerance is %s of the pixels, at the same size.", pixels.Percent(v.tolerance)))
	}
	return strings.Join(append(lines, baseline,
		v.save(b, "expected", failed.expected),
		v.save(b, "actual", pixels.Encode(failed.actual)),
		v.save(b, "diff", pixels.Encode(failed.difference.Picture())),
		"If the change is intended, "+howToUpdate+"."), "\n")
}

func (v *visualCheck) save(b *Biloba, kind string, png []byte) string {
	path, err := b.client().saveImage(text.FileName(v.name)+"-"+kind+".png", v.name+": "+kind, png)
	if err != nil {
		path = "not saved: " + err.Error()
	}
	return fmt.Sprintf("%-9s %s", kind+":", path)
}

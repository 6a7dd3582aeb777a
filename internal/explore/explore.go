// Package explore lists what a spec can act on or check in a page, each with the Go locator that finds
// it. The page's js/locate writes the locators. This package follows frames, and formats the lines.
package explore

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/onsi/biloba/internal/engine"
	"github.com/onsi/biloba/internal/pagescript"
	"github.com/onsi/biloba/internal/query"
	"github.com/onsi/biloba/internal/view"
)

// DefaultLimit is how many items a listing has at most, unless Options say otherwise.
const DefaultLimit = 500

// Options say how to list a page.
type Options struct {
	// TestID is the attribute that ByTestID reads. The default is data-testid.
	TestID string
	// Limit is the most items to give. The default is DefaultLimit.
	Limit int
	// Redact, if set, takes secrets out of the values of fields.
	Redact func(string) string
	// RedactAll applies Redact to names too, and withholds a locator that quotes any part of a secret.
	RedactAll bool
}

func (o Options) testID() string { return cmp.Or(o.TestID, "data-testid") }

// Listing is what a view offers.
type Listing struct {
	Items []Item `json:"items"`
	// Omitted counts the elements beyond the limit, without those in frames that were not entered.
	Omitted int `json:"omitted,omitempty"`
}

// Item is one thing to act on or check.
type Item struct {
	// Number counts from 1.
	Number int `json:"number"`
	// Role is the ARIA role, or else a word such as text, clickable, editor or iframe.
	Role string `json:"role"`
	// Name is the accessible name, or the text of what has none.
	Name string `json:"name,omitempty"`
	// States are words such as checked, disabled and level=2.
	States []string `json:"states,omitempty"`
	// Value is what a field holds, unless that is a password.
	Value string `json:"value,omitempty"`
	// Options are the labels of a select's options.
	Options []string `json:"options,omitempty"`
	// Frames are the locators of the frames that lead to the element, the outermost first.
	Frames Frames `json:"frames,omitempty"`
	// Locator is the Go expression that finds the element in its frame.
	Locator string `json:"locator"`
	// Fragile is set if the locator rests on CSS or on a position.
	Fragile bool `json:"fragile,omitempty"`
	Box     Box  `json:"box"`
	// Seen is the part of Box that no scrolling box or frame cuts off. Only a listing's items have it.
	Seen Box `json:"-"`
}

// Box is a rectangle in CSS pixels, from the top left corner of the tab's viewport.
type Box struct {
	X      float64 `json:"x"`
	Y      float64 `json:"y"`
	Width  float64 `json:"width"`
	Height float64 `json:"height"`
}

func (b Box) within(outer Box) Box {
	x, y := max(b.X, outer.X), max(b.Y, outer.Y)
	return Box{x, y, max(0, min(b.X+b.Width, outer.X+outer.Width)-x), max(0, min(b.Y+b.Height, outer.Y+outer.Height)-y)}
}

// pageItem is an Item as a document gives it. Only a frame has a Selector and a Placement.
type pageItem struct {
	Item
	// Quotes are the page's texts of which the locator has all or a part.
	Quotes    []string
	Selector  *query.Selector
	Placement placement
	Unclipped Box
}

// longestField is how many characters of a name, a value or an option an Item has.
const longestField = 200

// shown gives the item without secrets, and only then clips its texts, since a clipped secret would not be recognised.
func (item pageItem) shown(options Options) Item {
	redact := func(s string, wanted bool) string {
		if wanted && options.Redact != nil {
			return options.Redact(s)
		}
		return s
	}
	item.Name = clip(redact(item.Name, options.RedactAll), longestField)
	item.Value = clip(redact(item.Value, true), longestField)
	for i, option := range item.Options {
		item.Options[i] = clip(redact(option, options.RedactAll), longestField)
	}
	if slices.ContainsFunc(item.Quotes, func(s string) bool { return redact(s, options.RedactAll) != s }) {
		item.Locator = "(its locator would quote a secret)"
	}
	return item.Item
}

// placement says where a frame's viewport lies in another.
type placement struct{ X, Y, ScaleX, ScaleY float64 }

func (p placement) box(b Box) Box {
	return Box{p.X + b.X*p.ScaleX, p.Y + b.Y*p.ScaleY, b.Width * p.ScaleX, b.Height * p.ScaleY}
}

func (p placement) around(inner placement) placement {
	return placement{p.X + inner.X*p.ScaleX, p.Y + inner.Y*p.ScaleY, p.ScaleX * inner.ScaleX, p.ScaleY * inner.ScaleY}
}

func command(op string, args ...any) engine.Command {
	return engine.Command{Module: pagescript.Locate(), Op: op, Args: args, Stoppable: true}
}

// View lists the view's document, or the matches of q unless that is nil, with the frames inside.
// An item's Frames start from the view.
func View(ctx context.Context, v view.View, q *query.Query, options Options) (Listing, error) {
	for {
		l := lister{options: options, Listing: Listing{Items: []Item{}}}
		if err := l.addView(ctx, v, q); !view.DocumentGone(err) || ctx.Err() != nil {
			return l.Listing, err
		}
	}
}

// Tab lists a page's main document with its frames.
func Tab(ctx context.Context, page *engine.Page, options Options) (Listing, error) {
	return View(ctx, view.View{Tab: fixedTab{page}}, nil, options)
}

type fixedTab struct{ page *engine.Page }

func (t fixedTab) Page() *engine.Page { return t.page }

type lister struct {
	Listing
	options Options
}

func (l *lister) room() int { return max(0, cmp.Or(l.options.Limit, DefaultLimit)-len(l.Items)) }

func (l *lister) addView(ctx context.Context, v view.View, q *query.Query) error {
	chain, err := v.Documents(ctx)
	if err != nil {
		return err
	}
	at := placement{ScaleX: 1, ScaleY: 1}
	for i, frame := range v.Frames {
		inner, err := view.Ask[placement](ctx, chain[i], frame, command("framePlacement"))
		if err != nil {
			return err
		}
		at = at.around(inner)
	}
	return l.add(ctx, chain[len(chain)-1], q, nil, at)
}

func (l *lister) add(ctx context.Context, d *engine.Document, q *query.Query, frames Frames, at placement) error {
	found, err := view.Ask[struct {
		Items   []pageItem
		Omitted int
	}](ctx, d, q, command("explore", l.options.testID(), l.room()))
	if err != nil {
		return err
	}
	l.Omitted += found.Omitted
	for _, item := range found.Items {
		if l.room() == 0 {
			l.Omitted++
			continue
		}
		item.Item = item.shown(l.options)
		item.Number, item.Frames, item.Box = len(l.Items)+1, frames, at.box(item.Box)
		item.Seen = at.box(item.Unclipped)
		l.Items = append(l.Items, item.Item)
		if item.Selector == nil {
			continue
		}
		child, err := item.enter(ctx, d)
		if err == nil {
			err = l.add(ctx, child, nil, append(slices.Clip(frames), item.Locator), at.around(item.Placement))
			for i := item.Number; i < len(l.Items); i++ {
				l.Items[i].Seen = l.Items[i].Seen.within(item.Seen)
			}
		}
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		if err != nil { // A frame that is loading, or has just gone, does not spoil the rest.
			line := &l.Items[item.Number-1]
			line.States = append(line.States, "unread")
		}
	}
	return nil
}

// enter gives the document of the frame that the item is, in parent.
func (item pageItem) enter(ctx context.Context, parent *engine.Document) (*engine.Document, error) {
	child, _, err := parent.Child(ctx, engine.Command{Op: "frame", Selector: item.Selector})
	if err == nil && child == nil {
		err = errors.New("the frame has no document")
	}
	return child, err
}

// Element describes the first match of q in a document. Its Box is in that document's viewport, and it has no Number or Frames.
func Element(ctx context.Context, d *engine.Document, q *query.Query, options Options) (Item, error) {
	item, err := view.Ask[pageItem](ctx, d, q, command("locate", options.testID()))
	return item.shown(options), err
}

// FramesTo gives the frames that lead from a page's main document to d. There are none if d is that document.
func FramesTo(ctx context.Context, page *engine.Page, d *engine.Document, options Options) (Frames, error) {
	main, err := page.Document(ctx)
	if err != nil {
		return nil, err
	}
	frames, found := search(ctx, main, d.FrameID(), options)
	if !found {
		return nil, cmp.Or(context.Cause(ctx), errors.New("no locator leads to the frame: it has gone, or is in a closed shadow root"))
	}
	return frames, nil
}

func search(ctx context.Context, d *engine.Document, frameID string, options Options) (Frames, bool) {
	if d.FrameID() == frameID {
		return nil, true
	}
	items, _ := view.Ask[[]pageItem](ctx, d, nil, command("locateFrames", options.testID())) // A document that has gone leads nowhere.
	for _, item := range items {
		if child, err := item.enter(ctx, d); err == nil {
			if rest, found := search(ctx, child, frameID, options); found {
				return append(Frames{item.Locator}, rest...), true
			}
		}
	}
	return nil, false
}

package biloba

import (
	"github.com/onsi/biloba/internal/action"
	"github.com/onsi/biloba/internal/step"
	"github.com/onsi/biloba/internal/trusted"
)

// Pointer is a tab's mouse, worked one step at a time. Its input is trusted in any view. The position
// and the button belong to the tab, so its frames and its Realistic actions share them. Prepare lets go.
type Pointer struct{ b *Biloba }

// Pointer gives the tab's mouse. That of a Frame view takes the frame's selectors and coordinates.
func (b *Biloba) Pointer() *Pointer { return &Pointer{b.Realistic()} }

// MoveTo moves to a point of the viewport, with one event. x and y are numbers of any type, in CSS pixels.
func (p *Pointer) MoveTo(x, y any) {
	p.b.t().Helper()
	place, err := pointOf("x and y", x, y)
	if err != nil {
		p.b.refuse("Pointer.MoveTo", err)
		return
	}
	p.b.do(step.Step{Name: "Pointer.MoveTo", Args: []any{x, y}, Acts: true, Run: trusted.MoveTo(place)})
}

// MoveToElement scrolls to the first match and moves to its middle, or to At. While the button is down
// it goes to another element in several moves, and minds no drag image or overlay that covers it.
func (p *Pointer) MoveToElement(selector any, at ...InputOption) {
	p.b.t().Helper()
	args := make([]any, len(at))
	for i, option := range at {
		args[i] = option
	}
	a, err := takeOptions(action.Signature{At: true}, args)
	if err != nil {
		p.b.refuse("Pointer.MoveToElement", err)
		return
	}
	p.b.doOn(selector, step.Step{Name: "Pointer.MoveToElement", Args: args, Acts: true, Run: trusted.Hover(a.gesture)}.AsInput(step.Input{}))
}

// Down presses the main button where the pointer is, and keeps it down.
func (p *Pointer) Down() {
	p.b.t().Helper()
	p.b.do(step.Step{Name: "Pointer.Down", Acts: true, Run: trusted.Down()})
}

// Up releases the button, which ends a click or drops what is being dragged.
func (p *Pointer) Up() {
	p.b.t().Helper()
	p.b.do(step.Step{Name: "Pointer.Up", Acts: true, Run: trusted.Up()})
}

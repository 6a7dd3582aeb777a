package engine

// Mark numbers a step and its attempt, for js/page/history.js.
type Mark [2]int64

// MarkCommands puts a mark on the page's commands from now on, or with nil none.
func (p *Page) MarkCommands(mark *Mark) { p.mark.Store(mark) }

package trace

// Frame is one picture of the video. It shows its tab until that tab's next frame.
type Frame struct {
	Time float64 `json:"time"`
	Tab  int     `json:"tab"`
	JPEG []byte  `json:"jpeg"`
}

// FrameBreak is the piece between two documents of a snapshot. The second belongs in the first one's
// iframe that has the attribute data-biloba-frame. No document contains this text.
const FrameBreak = "<!--biloba-frame-->"

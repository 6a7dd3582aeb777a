package network

import (
	"encoding/base64"
	"sync"
	"time"

	"github.com/chromedp/cdproto"

	"github.com/onsi/biloba/internal/engine/eventlog"
	"github.com/onsi/biloba/internal/engine/target"
	"github.com/onsi/biloba/internal/wire"
)

// SocketMessage is one message on a WebSocket.
type SocketMessage struct {
	URL, Data    string
	Sent, Binary bool
	Time         time.Time
	page         target.Page
}

// maxSocketMessage is the most bytes kept of one message.
const maxSocketMessage = 256 << 10

type socketLog struct {
	messages eventlog.Log[SocketMessage]

	mu   sync.Mutex
	urls map[string]string // of the open sockets, by request id
}

// OnSocketEvent handles the Network events for a WebSocket's opening, messages and closing.
func (l *Log) OnSocketEvent(page target.Page, e wire.Event) {
	// cdproto's WebSocketFrame rejects text that is not valid Unicode.
	event := wire.Decode[struct {
		ID    string `json:"requestId"`
		URL   string `json:"url"`
		Frame struct {
			Opcode int    `json:"opcode"`
			Data   string `json:"payloadData"`
		} `json:"response"`
	}](e)
	s := &l.sockets
	s.mu.Lock()
	defer s.mu.Unlock()
	switch e.Method {
	case cdproto.EventNetworkWebSocketCreated:
		l.reuse.NoteNetworkUse()
		l.reuse.NoteCancelled() // Its handshake may be under way when its document goes.
		if s.urls == nil {
			s.urls = map[string]string{}
		}
		s.urls[event.ID] = event.URL
		l.handlers.Secrets().Scan(event.URL)
	case cdproto.EventNetworkWebSocketClosed:
		delete(s.urls, event.ID)
	default:
		const textFrame = 1
		m := SocketMessage{s.urls[event.ID], event.Frame.Data, e.Method == cdproto.EventNetworkWebSocketFrameSent, event.Frame.Opcode != textFrame, time.Now(), page}
		if m.Binary {
			data, err := base64.StdEncoding.DecodeString(m.Data)
			if err != nil {
				e.ReportDecodeError(err)
			}
			m.Data = string(data)
		}
		if len(m.Data) > maxSocketMessage {
			m.Data = string([]byte(m.Data[:maxSocketMessage])) // A copy, so that the rest can be freed.
		}
		if !m.Binary {
			l.handlers.Secrets().Scan(m.Data)
		}
		s.messages.Add(m)
	}
}

// SocketURL gives the address of an open WebSocket, or "".
func (l *Log) SocketURL(requestID string) string {
	l.sockets.mu.Lock()
	defer l.sockets.mu.Unlock()
	return l.sockets.urls[requestID]
}

func (s *socketLog) reset() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.urls = nil
	s.messages.Reset()
}

package engine

import (
	"encoding/base64"
	"slices"
	"sync"
	"time"

	"github.com/onsi/biloba/internal/wire"
)

// SocketMessage is one message on a WebSocket.
type SocketMessage struct {
	URL, Data    string
	Sent, Binary bool
	Time         time.Time
	page         *Page
}

// maxSocketMessage is the most bytes kept of one message.
const maxSocketMessage = 256 << 10

type socketLog struct {
	log Log[SocketMessage]

	mu   sync.Mutex
	urls map[string]string // of the open sockets
}

func (p *Page) onSocketEvent(e wire.Event) {
	event := wire.Decode[struct {
		ID    string `json:"requestId"`
		URL   string `json:"url"`
		Frame struct {
			Opcode int    `json:"opcode"`
			Data   string `json:"payloadData"`
		} `json:"response"`
	}](e)
	l := &p.realm.sockets
	l.mu.Lock()
	defer l.mu.Unlock()
	switch e.Method {
	case "Network.webSocketCreated":
		p.realm.residue.noteNetworkUse()
		if l.urls == nil {
			l.urls = map[string]string{}
		}
		l.urls[event.ID] = event.URL
	case "Network.webSocketClosed":
		delete(l.urls, event.ID)
	default:
		const textFrame = 1
		m := SocketMessage{l.urls[event.ID], event.Frame.Data, e.Method == "Network.webSocketFrameSent", event.Frame.Opcode != textFrame, time.Now(), p}
		if m.Binary {
			data, _ := base64.StdEncoding.DecodeString(m.Data)
			m.Data = string(data)
		}
		if len(m.Data) > maxSocketMessage {
			m.Data = string([]byte(m.Data[:maxSocketMessage]))
		}
		l.log.add(m)
	}
}

func (l *socketLog) reset() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.urls = nil
	l.log.reset()
}

// SocketMessages lists the messages of the page and of those that it opened.
func (p *Page) SocketMessages() []SocketMessage {
	return slices.DeleteFunc(p.realm.sockets.log.All(), func(m SocketMessage) bool { return !p.Owns(m.page) })
}

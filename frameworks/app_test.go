package frameworks_test

import (
	"crypto/sha256"
	"fmt"
	"html/template"
	"io"
	"mime/multipart"
	"net/http"

	coder "github.com/coder/websocket"
	gorilla "github.com/gorilla/websocket"
)

// newsFeed is how a spec drives an app's event stream.
type newsFeed struct {
	items chan string
	// left gets a value when a stream's handler has returned.
	left chan struct{}
}

// next waits for an item, or for the request to end.
func (f newsFeed) next(r *http.Request) (string, bool) {
	select {
	case item := <-f.items:
		return item, true
	case <-r.Context().Done():
		return "", false
	}
}

// view is what the pages show. Token is for an app whose forms carry a CSRF token.
type view struct{ User, Token, Text string }

var pages = template.Must(template.New("").Parse(`
{{define "login"}}<!doctype html><h1>Sign in</h1>
<form method=post action=/login><input type=hidden name=token value="{{.Token}}"><input name=user><button>Sign in</button></form>{{end}}

{{define "result"}}<!doctype html><h1>{{.Text}}</h1>{{end}}

{{define "home"}}<!doctype html>
<form method=post action=/upload enctype=multipart/form-data>
	<input type=hidden name=token value="{{.Token}}"><input type=file name=file><button id=upload>Upload</button>
</form>
<form method=post action=/logout><input type=hidden name=token value="{{.Token}}"><button id=logout>Sign out</button></form>
<ul></ul>
<script>
	const show = text => { document.querySelector("ul").appendChild(document.createElement("li")).textContent = text }
	function follow() {
		window.news = new EventSource("/news")
		news.addEventListener("item", e => show(e.data))
	}
	function chat(path) {
		window.socket = new WebSocket(location.origin.replace("http", "ws") + path)
		socket.onmessage = e => show(e.data)
		socket.onclose = e => show("closed " + e.code)
	}
</script>
<h1>Hello, {{.User}}</h1>{{end}}`))

// receipt describes an uploaded file.
func receipt(header *multipart.FileHeader) view {
	file, err := header.Open()
	if err != nil {
		return view{Text: err.Error()}
	}
	defer func() { _ = file.Close() }()
	content, _ := io.ReadAll(file)
	return view{Text: fmt.Sprintf("%s %x", header.Filename, sha256.Sum256(content))}
}

// gorillaChat greets the user, answers one message and closes. Like coderChat, it keeps its library's check of Origin.
func gorillaChat(w http.ResponseWriter, r *http.Request, user string) {
	conn, err := (&gorilla.Upgrader{EnableCompression: true}).Upgrade(w, r, nil)
	if err != nil {
		return
	}
	defer func() { _ = conn.Close() }()
	_ = conn.WriteMessage(gorilla.TextMessage, []byte("welcome, "+user))
	if kind, message, err := conn.ReadMessage(); err == nil {
		_ = conn.WriteMessage(kind, append([]byte("you said "), message...))
		_ = conn.WriteMessage(gorilla.CloseMessage, gorilla.FormatCloseMessage(4000, ""))
		_, _, _ = conn.ReadMessage() // The page's half of the closing handshake.
	}
}

func coderChat(w http.ResponseWriter, r *http.Request, user string) {
	conn, err := coder.Accept(w, r, nil)
	if err != nil {
		return
	}
	defer func() { _ = conn.Close(4000, "") }()
	_ = conn.Write(r.Context(), coder.MessageText, []byte("welcome, "+user))
	if kind, message, err := conn.Read(r.Context()); err == nil {
		_ = conn.Write(r.Context(), kind, append([]byte("you said "), message...))
	}
}

var chats = map[string]func(w http.ResponseWriter, r *http.Request, user string){"gorilla": gorillaChat, "coder": coderChat}

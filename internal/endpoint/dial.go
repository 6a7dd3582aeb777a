package endpoint

import (
	"cmp"
	"context"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"net"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/chromedp/chromedp/remote"

	"github.com/onsi/biloba/internal/chromedphook"
)

// Conn is a connection to a browser.
type Conn struct {
	*remote.Conn
	// pooled marks a WebSocket whose path is not a browser's own, so that something hands out browsers there.
	pooled bool
}

// Dial connects to the browser at address. An http or https address is asked for its WebSocket
// each time, so a browser that has restarted is found again.
func Dial(ctx context.Context, address string, header http.Header, debugf func(string, ...any)) (*Conn, error) {
	u, err := parse(address)
	if err != nil {
		return nil, fmt.Errorf("the address %w", err)
	}
	d := &dialer{header: http.Header{}, debugf: debugf}
	maps.Copy(d.header, header)
	return d.awaitSeat(ctx, u)
}

func (d *dialer) dialAnyHost(ctx context.Context, u *url.URL) (*Conn, error) {
	conn, err := d.dial(ctx, u)
	// Chrome answers 500 if the Host header is a name other than localhost, such as its container's name.
	if status(err) == "500" && net.ParseIP(u.Hostname()) == nil && d.header.Get("Host") == "" {
		d.header.Set("Host", "localhost")
		if conn, again := d.dial(ctx, u); again == nil {
			return conn, nil
		}
	}
	return conn, err
}

type dialer struct {
	header http.Header
	debugf func(string, ...any)
	// tried lists the addresses that were dialed, so that their tokens can be removed from an error.
	tried []*url.URL
}

func (d *dialer) dial(ctx context.Context, u *url.URL) (*Conn, error) {
	d.tried = append(d.tried, u)
	if strings.HasPrefix(u.Scheme, "ws") {
		conn, err := d.open(ctx, u)
		// A browser pool accepts a bare ws://host. Chrome answers 404, and must be asked for the path.
		if status(err) != "404" || strings.Trim(u.Path, "/") != "" {
			return conn, err
		}
	}
	socket, err := d.discover(ctx, u)
	if err != nil {
		return nil, fmt.Errorf("asking for /json/version: %w", withoutURL(err))
	}
	d.tried = append(d.tried, socket)
	return d.open(ctx, socket)
}

func (d *dialer) open(ctx context.Context, u *url.URL) (*Conn, error) {
	conn, err := remote.DialContext(ctx, u.String(), remote.WithConnHTTPHeader(d.header), remote.WithConnDebugf(d.debugf))
	if err != nil {
		return nil, withoutURL(err)
	}
	return &Conn{conn, !strings.Contains(u.Path, "/devtools/browser")}, nil
}

// discover asks /json/version for the WebSocket's path. It keeps the given host, credentials and query:
// a browser knows only the address that it has on its own machine, and the token must go to no other host.
func (d *dialer) discover(ctx context.Context, given *url.URL) (*url.URL, error) {
	u := *given
	prefix := strings.TrimSuffix(strings.TrimRight(u.Path, "/"), "/json/version")
	u.Scheme, u.Path = strings.Replace(u.Scheme, "ws", "http", 1), prefix+"/json/version"
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, u.String(), nil)
	if err != nil {
		return nil, err
	}
	request.Header, request.Host, request.Close = d.header.Clone(), d.header.Get("Host"), true
	client := http.Client{
		Transport:     &http.Transport{Proxy: http.ProxyFromEnvironment},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
	response, err := client.Do(request)
	if err != nil {
		return nil, err
	}
	defer func() { _ = response.Body.Close() }()
	if response.StatusCode != http.StatusOK {
		return nil, statusError(response.StatusCode)
	}
	var version struct {
		Socket string `json:"webSocketDebuggerUrl"`
	}
	_ = json.NewDecoder(io.LimitReader(response.Body, 1<<20)).Decode(&version)
	socket, err := url.Parse(version.Socket)
	if err != nil || version.Socket == "" {
		return nil, errors.New("the answer has no webSocketDebuggerUrl, so this is not a DevTools endpoint")
	}
	u.Scheme, u.Path = strings.Replace(u.Scheme, "http", "ws", 1), socket.Path
	if !strings.HasPrefix(socket.Path+"/", prefix+"/") {
		u.Path = prefix + socket.Path
	}
	for pair := range strings.SplitSeq(socket.RawQuery, "&") {
		if name, _, _ := strings.Cut(pair, "="); name != "" && !given.Query().Has(name) {
			u.RawQuery = strings.TrimPrefix(u.RawQuery+"&"+pair, "&")
		}
	}
	return &u, nil
}

func withoutURL(err error) error {
	if wrapper := (*url.Error)(nil); errors.As(err, &wrapper) {
		return wrapper.Err
	}
	return err
}

// A statusError is an answer to /json/version other than 200.
type statusError int

func (e statusError) Error() string {
	return fmt.Sprintf("the server answered with status %d %s", int(e), http.StatusText(int(e)))
}

// status returns the HTTP status with which the server refused a request, or "" if err is anything else.
func status(err error) string {
	var code statusError
	if errors.As(err, &code) {
		return strconv.Itoa(int(code))
	}
	return chromedphook.HandshakeStatus(err)
}

// explain returns an error that is safe to print. It does not wrap err, and leaves out any part of a token
// that the server may have echoed.
func (d *dialer) explain(err error) error {
	switch code := status(err); code {
	case "":
	case "401", "403":
		return fmt.Errorf("the server refused with status %s: check the token in %s or %s", code, URLVariable, HeadersVariable)
	default:
		return fmt.Errorf("the server answered with status %s, not as a DevTools endpoint", code)
	}
	message, secrets := err.Error(), d.secrets()
	slices.SortFunc(secrets, func(a, b string) int { return cmp.Compare(len(b), len(a)) })
	for _, secret := range secrets {
		const shortest = 4 // A shorter secret would match ordinary words.
		if len(secret) >= shortest && !slices.Contains([]string{"json", "version", "localhost"}, secret) {
			message = strings.ReplaceAll(message, secret, "…")
		}
	}
	return errors.New(message)
}

func (d *dialer) secrets() (secrets []string) {
	for _, u := range d.tried {
		password, _ := u.User.Password()
		secrets = append(secrets, u.User.Username(), password, base64.StdEncoding.EncodeToString([]byte(u.User.Username()+":"+password)))
		secrets = append(secrets, strings.FieldsFunc(u.Path+"/"+u.RequestURI(), func(r rune) bool { return strings.ContainsRune("/?&=", r) })...)
		for _, values := range u.Query() {
			secrets = append(secrets, values...)
		}
	}
	for _, values := range d.header {
		secrets = append(secrets, strings.Fields(strings.Join(values, " "))...)
	}
	return secrets
}

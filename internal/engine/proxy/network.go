package proxy

import (
	"bufio"
	"context"
	"crypto/sha256"
	"crypto/tls"
	"crypto/x509"
	"encoding/base64"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"
)

// Settings are those of a Chrome's flags and environment that decide how it reaches the network,
// in the syntax of the flags. The zero value stands for a browser of which nothing is known.
type Settings struct {
	// Key is the private key that Chrome trusts for any host, in PKCS #8 and base64.
	Key                 string
	ProxyServer, Bypass string
	ResolverRules       string
	IgnoreCertErrors    bool
	TrustedKeys         string
	// Unknown names a proxy setting that only Chrome can follow, such as a PAC script.
	Unknown string
}

// Network reaches real servers as Chrome would: through the user's proxy, by the user's resolver
// rules, and with certificates checked unless Chrome ignores them.
type Network struct {
	settings Settings
	proxies  map[string]string // host and port, by the scheme of the request
	bypass   []bypassRule
	resolver resolverRules
	// unknown names a setting that cannot be followed here, or is empty.
	unknown   string
	transport *http.Transport
}

// NewNetwork reads the settings.
func NewNetwork(s Settings) *Network {
	n := &Network{settings: s, unknown: s.Unknown}
	var errs [3]error
	n.proxies, errs[0] = parseProxies(s.ProxyServer)
	n.bypass, errs[1] = parseBypass(s.Bypass)
	n.resolver, errs[2] = parseResolverRules(s.ResolverRules)
	if err := errors.Join(errs[:]...); err != nil && n.unknown == "" {
		n.unknown = err.Error()
	}
	n.transport = &http.Transport{
		DisableKeepAlives: true, DisableCompression: true,
		Proxy: func(r *http.Request) (*url.URL, error) {
			if via := n.proxyFor(destinationOf(r.URL)); via != "" && r.URL.Scheme == "http" {
				return &url.URL{Scheme: "http", Host: via}, nil
			}
			return nil, nil
		},
		DialContext: func(ctx context.Context, _, address string) (net.Conn, error) { return n.dial(ctx, address) },
		DialTLSContext: func(ctx context.Context, _, address string) (net.Conn, error) {
			d := destinationOf(&url.URL{Scheme: "https", Host: address})
			conn, err := n.connect(ctx, d)
			if err != nil {
				return nil, err
			}
			return n.secure(ctx, conn, d)
		},
	}
	return n
}

// RoundTrip sends a request to the real server. It neither asks for compression nor undoes it.
func (n *Network) RoundTrip(r *http.Request) (*http.Response, error) {
	if n.unknown != "" && !IsLoopback(r.URL.Hostname()) {
		if r.Body != nil {
			_ = r.Body.Close()
		}
		return nil, fmt.Errorf("only Chrome can reach %s, because of %s", r.URL.Host, n.unknown)
	}
	return n.transport.RoundTrip(r)
}

// A destination is where a connection goes. The scheme is http, https, ws or wss.
type destination struct{ scheme, host, port string }

func destinationOf(u *url.URL) destination {
	d := destination{u.Scheme, strings.ToLower(u.Hostname()), u.Port()}
	if d.port == "" {
		d.port = d.defaultPort()
	}
	return d
}

// parseDestination ignores the path, in which Chrome allows more than net/url does.
func parseDestination(address string) destination {
	scheme, rest, _ := strings.Cut(address, "://")
	if end := strings.IndexAny(rest, "/?#"); end >= 0 {
		rest = rest[:end]
	}
	return destinationOf(&url.URL{Scheme: scheme, Host: rest[strings.LastIndex(rest, "@")+1:]})
}

func (d destination) isSecure() bool  { return d.scheme == "https" || d.scheme == "wss" }
func (d destination) address() string { return net.JoinHostPort(d.host, d.port) }

func (d destination) defaultPort() string {
	if d.isSecure() {
		return "443"
	}
	return "80"
}

func (d destination) origin() string {
	return d.scheme + "://" + strings.TrimSuffix(d.address(), ":"+d.defaultPort())
}

func isLocalhost(host string) bool {
	host = strings.TrimSuffix(host, ".")
	return host == "localhost" || strings.HasSuffix(host, ".localhost")
}

// IsLoopback reports whether a host name or an IP address stands for this machine.
func IsLoopback(host string) bool {
	return isLocalhost(host) || net.ParseIP(strings.TrimSuffix(host, ".")).IsLoopback()
}

// proxyFor gives the address of the user's proxy for a destination, or "".
func (n *Network) proxyFor(d destination) string {
	if IsLoopback(d.host) || net.ParseIP(d.host).IsLinkLocalUnicast() || slices.ContainsFunc(n.bypass, func(rule bypassRule) bool { return rule(d) }) {
		return ""
	}
	return n.proxies[d.scheme]
}

const connectTimeout = 2 * time.Minute

// dial connects to an address, by the resolver rules.
func (n *Network) dial(ctx context.Context, address string) (conn net.Conn, err error) {
	host, port, _ := net.SplitHostPort(address)
	mapped, port := n.resolver.apply(host, port)
	hosts := []string{mapped}
	if mapped == "" {
		return nil, &net.OpError{Op: "dial", Net: "tcp", Err: &net.DNSError{Err: "no such host", Name: host, IsNotFound: true}}
	} else if isLocalhost(mapped) {
		hosts = []string{"::1", "127.0.0.1"}
	}
	for _, host := range hosts {
		if conn, err = (&net.Dialer{Timeout: connectTimeout}).DialContext(ctx, "tcp", net.JoinHostPort(host, port)); err == nil {
			break
		}
	}
	return conn, err
}

// connect gives a connection that leads to the destination. That for http may be one to the user's
// proxy, which then needs whole URLs.
func (n *Network) connect(ctx context.Context, d destination) (net.Conn, error) {
	via := n.proxyFor(d)
	if via == "" {
		return n.dial(ctx, d.address())
	}
	conn, err := n.dial(ctx, via)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", errProxyUnreachable, err)
	} else if d.scheme == "http" {
		return conn, nil
	}
	defer context.AfterFunc(ctx, func() { _ = conn.Close() })()
	_, _ = fmt.Fprintf(conn, "CONNECT %s HTTP/1.1\r\nHost: %[1]s\r\nProxy-Connection: keep-alive\r\n\r\n", d.address())
	// Nothing follows the answer until the client has spoken, so the reader cannot take too much.
	answer, err := http.ReadResponse(bufio.NewReader(conn), &http.Request{Method: http.MethodConnect}) //nolint:bodyclose // The body is the connection.
	if err == nil && answer.StatusCode == http.StatusOK {
		return conn, nil
	}
	_ = conn.Close()
	if err == nil {
		err = errors.New(answer.Status)
	}
	return nil, fmt.Errorf("%w: %w", errTunnelRefused, err)
}

// secure starts TLS on a connection, which it closes if that fails.
func (n *Network) secure(ctx context.Context, conn net.Conn, d destination) (net.Conn, error) {
	//nolint:gosec // VerifyConnection checks the certificate.
	client := tls.Client(conn, &tls.Config{ServerName: d.host, InsecureSkipVerify: true, VerifyConnection: func(state tls.ConnectionState) error {
		return n.verify(d.host, state.PeerCertificates)
	}})
	if err := client.HandshakeContext(ctx); err != nil {
		_ = conn.Close()
		return nil, fmt.Errorf("%w: %w", errHandshake, err)
	}
	return client, nil
}

func (n *Network) verify(host string, chain []*x509.Certificate) error {
	if n.settings.IgnoreCertErrors {
		return nil
	}
	options := x509.VerifyOptions{DNSName: host, Intermediates: x509.NewCertPool()}
	for _, certificate := range chain {
		hash := sha256.Sum256(certificate.RawSubjectPublicKeyInfo)
		if slices.Contains(strings.Split(n.settings.TrustedKeys, ","), base64.StdEncoding.EncodeToString(hash[:])) {
			return nil
		}
		options.Intermediates.AddCert(certificate)
	}
	if _, err := chain[0].Verify(options); err != nil {
		return &tls.CertificateVerificationError{UnverifiedCertificates: chain, Err: err}
	}
	return nil
}

package proxy

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"net"
	"slices"
	"strings"
	"syscall"
)

var (
	errProxyUnreachable = errors.New("the proxy cannot be reached")
	errTunnelRefused    = errors.New("the proxy refused the connection")
	errHandshake        = errors.New("the TLS handshake failed")
)

// ChromeError gives the error that Chrome reports when it meets err itself.
func ChromeError(err error) string {
	var timeout net.Error
	var invalid x509.CertificateInvalidError
	switch {
	case errors.Is(err, errProxyUnreachable):
		return "net::ERR_PROXY_CONNECTION_FAILED"
	case errors.Is(err, errTunnelRefused):
		return "net::ERR_TUNNEL_CONNECTION_FAILED"
	case errors.As(err, new(*net.DNSError)):
		return "net::ERR_NAME_NOT_RESOLVED"
	case errors.As(err, new(x509.HostnameError)):
		return "net::ERR_CERT_COMMON_NAME_INVALID"
	case errors.As(err, &invalid) && invalid.Reason == x509.Expired:
		return "net::ERR_CERT_DATE_INVALID"
	case errors.As(err, new(*tls.CertificateVerificationError)):
		return "net::ERR_CERT_AUTHORITY_INVALID"
	case isReset(err):
		return "net::ERR_CONNECTION_RESET"
	case errors.Is(err, errHandshake):
		return "net::ERR_SSL_PROTOCOL_ERROR"
	case errors.Is(err, syscall.ECONNREFUSED), errors.Is(err, windowsRefused):
		return "net::ERR_CONNECTION_REFUSED"
	case errors.Is(err, syscall.ENETUNREACH), errors.Is(err, syscall.EHOSTUNREACH):
		return "net::ERR_ADDRESS_UNREACHABLE"
	case errors.As(err, &timeout) && timeout.Timeout():
		return "net::ERR_CONNECTION_TIMED_OUT"
	}
	return "net::ERR_CONNECTION_FAILED"
}

// Windows has numbers of its own for these errors.
const (
	windowsReset   = syscall.Errno(10054)
	windowsRefused = syscall.Errno(10061)
)

func isReset(err error) bool {
	return errors.Is(err, syscall.ECONNRESET) || errors.Is(err, windowsReset)
}

// hangUps are what Chrome reports when the proxy refuses a tunnel or closes a connection.
var hangUps = []string{"net::ERR_TUNNEL_CONNECTION_FAILED", "net::ERR_EMPTY_RESPONSE", "net::ERR_CONNECTION_CLOSED", "net::ERR_CONNECTION_RESET"}

// Failure gives the error that Chrome would have reported for a URL without the proxy, in place of
// the one that it did. A proxy cannot tell Chrome why a server could not be reached.
func (p *Proxy) Failure(address, reported string) string {
	if p == nil || !slices.Contains(hangUps, reported) {
		return reported
	}
	address, _, _ = strings.Cut(address, "#")
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.unanswered[keyOf("", address)] {
		return "net::ERR_FAILED"
	} else if failure := p.failures[parseDestination(address)]; failure != "" {
		return failure
	}
	return reported
}

// noteOutcome records how the latest attempt to reach a destination ended.
func (p *Proxy) noteOutcome(d destination, err error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if err == nil {
		delete(p.failures, d)
		p.reached[d] = true
	} else {
		p.failures[d] = ChromeError(err)
	}
}

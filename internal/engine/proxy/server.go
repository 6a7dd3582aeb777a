// Package proxy is the proxy of a browser context. It hands routed requests to a net/http server,
// byte for byte as Chrome would send them to one, and relays all other traffic.
//
// Chrome reaches the proxy over TLS, at a host name that is a secret of the browser context. A
// client that does not send that name is refused before it sees a certificate.
package proxy

import (
	"context"
	"crypto/ecdsa"
	"crypto/rand"
	"crypto/sha256"
	"crypto/tls"
	"crypto/x509"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"strings"
	"sync"
	"time"
)

// domain holds the proxies' secret names. Package chrome has Chrome resolve it to 127.0.0.1.
const domain = ".biloba-proxy.localhost"

const handshakeTimeout = 30 * time.Second

// Server is the one port on which a process's browser contexts reach their proxies.
type Server struct {
	network  *Network
	listener net.Listener
	tls      *tls.Config
	// pipes has the connections for the net/http server that runs the handlers.
	pipes pipeListener

	// doors has a door for the hash of each secret name. Looking a hash up takes no telling time.
	doors sync.Map
}

// A door is what a secret name leads to. Chrome asks for WebSockets under a name of their own,
// since their tunnels look like any other.
type door struct {
	proxy   *Proxy
	sockets bool
}

// Listen starts a Server. Its error completes "because of …", for a browser that cannot have one.
func Listen(network *Network) (*Server, error) {
	switch {
	case network.unknown != "":
		return nil, errors.New(network.unknown)
	case network.settings.Key == "":
		return nil, errors.New("a browser that Biloba did not start")
	}
	certificate, err := selfSigned(network.settings.Key)
	if err != nil {
		return nil, fmt.Errorf("an unusable key: %w", err)
	}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return nil, fmt.Errorf("a failure to listen: %w", err)
	}
	s := &Server{
		network: network, listener: listener, pipes: pipeListener{listener.Addr(), make(chan net.Conn), make(chan struct{})},
		tls: &tls.Config{Certificates: []tls.Certificate{certificate}, NextProtos: []string{"http/1.1"}, CurvePreferences: []tls.CurveID{tls.X25519}},
	}
	handlers := &http.Server{ //nolint:gosec // Only Chrome connects, and a handler is to meet no limit of Biloba's.
		Handler: http.HandlerFunc(servePiped),
		ConnContext: func(ctx context.Context, conn net.Conn) context.Context {
			return context.WithValue(ctx, pipeKey{}, conn)
		},
		ErrorLog: log.New(io.Discard, "", 0),
	}
	go func() { _ = handlers.Serve(&s.pipes) }()
	go s.accept()
	return s, nil
}

// selfSigned makes one certificate for all hosts: Chrome checks nothing but its key.
func selfSigned(encodedKey string) (tls.Certificate, error) {
	der, _ := base64.StdEncoding.DecodeString(encodedKey)
	parsed, err := x509.ParsePKCS8PrivateKey(der)
	key, ok := parsed.(*ecdsa.PrivateKey)
	if !ok {
		return tls.Certificate{}, errors.Join(errors.New("it is not an ECDSA key"), err)
	}
	template := &x509.Certificate{DNSNames: []string{"*" + domain}, NotBefore: time.Now().Add(-time.Hour), NotAfter: time.Now().AddDate(0, 1, 0)}
	template.Subject.CommonName = "Biloba"
	der, err = x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	return tls.Certificate{Certificate: [][]byte{der}, PrivateKey: key}, err
}

// Close stops listening. A nil Server does nothing.
func (s *Server) Close() {
	if s == nil || s.listener.Close() != nil {
		return
	}
	close(s.pipes.closed)
	s.doors.Range(func(_, d any) bool {
		d.(door).proxy.Close()
		return true
	})
}

func (s *Server) accept() {
	for {
		conn, err := s.listener.Accept()
		switch {
		case err == nil:
			go s.admit(conn)
		case errors.Is(err, net.ErrClosed):
			return
		default:
			time.Sleep(50 * time.Millisecond) // Probably out of file descriptors.
		}
	}
}

// admit serves a connection if its client knows a secret name.
func (s *Server) admit(raw net.Conn) {
	var entered door
	conn := tls.Server(raw, &tls.Config{GetConfigForClient: func(hello *tls.ClientHelloInfo) (*tls.Config, error) {
		found, ok := s.doors.Load(sha256.Sum256([]byte(hello.ServerName)))
		if !ok {
			return nil, errors.New("the client is not this browser")
		}
		entered = found.(door)
		return s.tls, nil
	}})
	defer func() { _ = raw.Close() }()
	ctx, cancel := context.WithTimeout(context.Background(), handshakeTimeout)
	defer cancel()
	if conn.HandshakeContext(ctx) == nil {
		entered.proxy.serve(raw, conn, entered.sockets)
	}
}

func newName() string { return strings.ToLower(rand.Text()) + domain }

func (s *Server) open(name string, d door) { s.doors.Store(sha256.Sum256([]byte(name)), d) }
func (s *Server) shut(name string)         { s.doors.Delete(sha256.Sum256([]byte(name))) }

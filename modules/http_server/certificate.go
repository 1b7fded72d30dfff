package http_server

import (
	"bytes"
	"crypto/tls"
	"encoding/pem"
	"errors"
	"fmt"
	"os"
	"sync"
	"sync/atomic"

	"go.uber.org/zap"
)

// certificateFiles serves the last good pair that tls_cert and tls_key have held.
type certificateFiles struct {
	cert, key string
	log       *zap.Logger
	current   atomic.Pointer[tls.Certificate]

	reading sync.Mutex
	seen    pemPair // valid or not, so that each state of the files is parsed and logged once
}

// pemPair is what the files hold at one moment.
type pemPair struct {
	cert, key []byte
	err       error
}

func (f *certificateFiles) read() pemPair {
	cert, certErr := os.ReadFile(f.cert)
	if certErr != nil {
		return pemPair{err: certErr}
	}
	key, err := os.ReadFile(f.key)
	return pemPair{cert, key, err}
}

// open reads the files for the first time.
func (f *certificateFiles) open() error {
	if f.seen = f.read(); f.seen.err != nil {
		return f.seen.err
	}
	certificate, err := tls.X509KeyPair(f.seen.cert, f.seen.key)
	f.current.Store(&certificate)
	return err
}

// rereadable is false for a pipe, which can be read only once and then blocks.
func (f *certificateFiles) rereadable() bool {
	for _, path := range []string{f.cert, f.key} {
		if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
			return false
		}
	}
	return true
}

// get compares the files' contents, since a copy may preserve their times and sizes. That costs far less than the
// handshake itself, and no handshake waits while another is reading them.
func (f *certificateFiles) get(*tls.ClientHelloInfo) (*tls.Certificate, error) {
	if f.reading.TryLock() {
		defer f.reading.Unlock()
		if f.rereadable() {
			f.renew(f.read())
		}
	}
	return f.current.Load(), nil
}

func (f *certificateFiles) renew(pair pemPair) {
	if bytes.Equal(pair.cert, f.seen.cert) && bytes.Equal(pair.key, f.seen.key) {
		return
	}
	f.seen = pair
	certificate, err := pair.parse()
	if err != nil {
		f.log.Warn("The TLS certificate's files have changed and cannot be used, so the previous certificate is still served", zap.Error(err))
		return
	}
	f.current.Store(&certificate)
	f.log.Info("Read the TLS certificate again", zap.String("file", f.cert))
}

// parse also refuses a chain that is cut short after its first certificate, which package tls accepts.
func (p pemPair) parse() (tls.Certificate, error) {
	if p.err != nil {
		return tls.Certificate{}, p.err
	}
	rest := p.cert
	for block := new(pem.Block); block != nil; {
		block, rest = pem.Decode(rest)
	}
	begin := []byte("-----BEGIN")
	if rest = bytes.TrimSpace(rest); bytes.Contains(rest, begin) || len(rest) > 0 && bytes.HasPrefix(begin, rest) {
		return tls.Certificate{}, errors.New("the certificate's file ends in the middle of a PEM block")
	}
	certificate, err := tls.X509KeyPair(p.cert, p.key)
	if err != nil {
		return certificate, fmt.Errorf("the files are not a certificate and its matching key: %w", err)
	}
	return certificate, nil
}

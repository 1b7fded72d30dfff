package fileio

import (
	"crypto/x509"
	"fmt"
	"os"
)

// ReadCertificates reads the certificate authorities to trust from a PEM file. With no path it returns nil, which makes a tls.Config use the system's.
func ReadCertificates(path string) (*x509.CertPool, error) {
	if path == "" {
		return nil, nil
	}
	certificates, err := os.ReadFile(path) //nolint:gosec // The operator names the file.
	if err != nil {
		return nil, err
	}
	pool := x509.NewCertPool()
	if !pool.AppendCertsFromPEM(certificates) {
		return nil, fmt.Errorf("%s holds no PEM certificate", path)
	}
	return pool, nil
}

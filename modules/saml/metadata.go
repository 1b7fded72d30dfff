package saml

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rsa"
	"crypto/x509"
	"encoding/base64"
	"encoding/xml"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	crewjam "github.com/crewjam/saml"

	"github.com/latchkey/latchkey/internal/company"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
)

const maxCertificates = 10

// metadata is the part of an EntityDescriptor, or of a list of them, that is used.
type metadata struct {
	XMLName   xml.Name
	EntityID  string     `xml:"entityID,attr"`
	Entities  []metadata `xml:"EntityDescriptor"`
	Providers []struct {
		Keys []struct {
			Use          string   `xml:"use,attr"`
			Certificates []string `xml:"KeyInfo>X509Data>X509Certificate"`
		} `xml:"KeyDescriptor"`
		Services []struct {
			Binding  string `xml:"Binding,attr"`
			Location string `xml:"Location,attr"`
		} `xml:"SingleSignOnService"`
	} `xml:"IDPSSODescriptor"`
}

// readMetadata returns errors that complete a sentence starting with the document's name.
func readMetadata(document []byte) (provider company.SAMLProvider, err error) {
	if err := checkBounds(document, maxMetadata); err != nil {
		return provider, err
	}
	var root metadata
	if err := decoderOf(document).Decode(&root); err != nil || root.XMLName.Space != "urn:oasis:names:tc:SAML:2.0:metadata" {
		return provider, errors.New("is not SAML 2.0 metadata")
	}
	entities := slices.DeleteFunc(append(root.Entities, root), func(e metadata) bool { return len(e.Providers) == 0 })
	if len(entities) != 1 {
		return provider, fmt.Errorf("must describe one identity provider, and describes %d", len(entities))
	}
	provider.EntityID = strings.TrimSpace(entities[0].EntityID)
	for _, role := range entities[0].Providers {
		for _, service := range role.Services {
			if service.Binding == crewjam.HTTPRedirectBinding {
				provider.SSOURL = cmp.Or(provider.SSOURL, strings.TrimSpace(service.Location))
			}
		}
		for _, key := range role.Keys {
			for i := 0; i < len(key.Certificates) && key.Use != "encryption"; i++ {
				der, _ := base64.StdEncoding.DecodeString(strings.Join(strings.Fields(key.Certificates[i]), "")) // What is left of a broken one cannot be read.
				provider.Certificates = append(provider.Certificates, der)
			}
		}
	}
	slices.SortFunc(provider.Certificates, bytes.Compare)
	provider.Certificates = slices.CompactFunc(provider.Certificates, bytes.Equal)
	// An old key that is still listed must not block its successor. If no key is valid, the check says why.
	if good := slices.DeleteFunc(slices.Clone(provider.Certificates), func(der []byte) bool { return checkCertificate(der) != nil }); len(good) > 0 {
		provider.Certificates = good
	}
	return provider, checkProvider(provider)
}

func checkProvider(p company.SAMLProvider) error {
	switch {
	case p.EntityID == "" || len(p.EntityID) > 1024:
		return errors.New("must have an entityID of at most 1024 characters")
	case p.SSOURL == "":
		return errors.New("has no SingleSignOnService with the HTTP-Redirect binding")
	case company.CheckURL(p.SSOURL) != nil:
		return fmt.Errorf("has a SingleSignOnService whose location %w", company.CheckURL(p.SSOURL))
	case len(p.Certificates) == 0 || len(p.Certificates) > maxCertificates:
		return fmt.Errorf("must have 1 to %d signing certificates, and has %d", maxCertificates, len(p.Certificates))
	}
	for _, der := range p.Certificates {
		if err := checkCertificate(der); err != nil {
			return err
		}
	}
	return nil
}

func checkCertificate(der []byte) error {
	certificate, err := x509.ParseCertificate(der)
	if err != nil || len(der) > 16<<10 {
		return errors.New("has a signing certificate that cannot be read")
	}
	if key, isRSA := certificate.PublicKey.(*rsa.PublicKey); isRSA && (key.N.BitLen() < 2048 || key.N.BitLen() > 8192) {
		return fmt.Errorf("has an RSA key of %d bits, and only 2048 to 8192 are accepted", key.N.BitLen())
	}
	return nil
}

func check(c *company.Connection) (problems kit.FieldErrors) {
	if s := c.SAML; s.MetadataURL != "" && company.CheckURL(s.MetadataURL) != nil {
		problems.Check("saml.metadata_url", company.CheckURL(s.MetadataURL))
	} else if s.EntityID == "" {
		problems.Add("saml.metadata_url", "is required, unless the metadata is given as XML")
	} else {
		problems.Check("saml.metadata_xml", checkProvider(s.SAMLProvider))
	}
	return problems
}

// takeMetadata reads what an administrator has just given. A URL that is unchanged is not fetched, so other settings can change while it is down.
func (m *serviceProvider) takeMetadata(ctx context.Context, c *company.Connection) (problems kit.FieldErrors) {
	var err error
	switch s := c.SAML; {
	case s.MetadataXML != "":
		s.SAMLProvider, err = readMetadata([]byte(s.MetadataXML))
		s.MetadataXML, s.ReadAt = "", m.Now()
		problems.Check("saml.metadata_xml", err)
	case s.EntityID == "" && company.CheckURL(s.MetadataURL) == nil:
		s.SAMLProvider, err = m.fetch(ctx, s.MetadataURL)
		problems.Check("saml.metadata_url", err)
	}
	return problems
}

func (m *serviceProvider) facts(c *company.Connection) []company.Fact {
	const day = "2 Jan 2006"
	facts := []company.Fact{{Label: "Entity ID", Value: c.SAML.EntityID}, {Label: "Sign-in URL", Value: c.SAML.SSOURL}}
	for _, der := range c.SAML.Certificates {
		if certificate, err := x509.ParseCertificate(der); err == nil {
			fact := company.Fact{Label: "Certificate", Value: fmt.Sprintf("%.100s, valid until %s", certificate.Subject.String(), certificate.NotAfter.Format(day))}
			if left := certificate.NotAfter.Sub(m.Now()); left < 0 {
				fact.Warning = "Expired"
			} else if left < 30*24*time.Hour {
				fact.Warning = "Expires soon"
			}
			facts = append(facts, fact)
		}
	}
	return append(facts, company.Fact{Label: "Metadata read", Value: c.SAML.ReadAt.Format(day + ", 15:04 UTC")})
}

// ownMetadata returns Latchkey's own metadata. It has no key, since requests are not signed and assertions are not encrypted.
func (m *serviceProvider) ownMetadata(call *http_server.Call, path *company.Path) (http_server.Raw, error) {
	c, err := m.Params().Hub.AtPath(call.Context(), *path, company.TypeSAML)
	if err != nil {
		return http_server.Raw{}, err
	}
	sp := m.libraryFor(c)
	sp.AuthnNameIDFormat = crewjam.PersistentNameIDFormat
	body, err := xml.MarshalIndent(sp.Metadata(), "", "  ")
	return http_server.Raw{Header: http.Header{"Content-Type": {"application/samlmetadata+xml"}}, Body: append([]byte(xml.Header), body...)}, err
}

package saml

import (
	"context"
	"encoding/base64"
	"net/url"

	crewjam "github.com/crewjam/saml"
	dsig "github.com/russellhaering/goxmldsig"

	"github.com/latchkey/latchkey/internal/company"
)

func init() {
	// The library allows a provider's clock three minutes ahead, and only 90 seconds behind. It has no setting but this.
	crewjam.MaxIssueDelay = max(crewjam.MaxIssueDelay, crewjam.MaxClockSkew)
}

// libraryFor returns the library's view of a connection, at this moment.
func (m *serviceProvider) libraryFor(c *company.Connection) *crewjam.ServiceProvider {
	hub, role := m.Params().Hub, crewjam.IDPSSODescriptor{}
	for _, der := range c.SAML.Certificates {
		key := crewjam.KeyDescriptor{Use: "signing"}
		key.KeyInfo.X509Data.X509Certificates = []crewjam.X509Certificate{{Data: base64.StdEncoding.EncodeToString(der)}}
		role.KeyDescriptors = append(role.KeyDescriptors, key)
	}
	acs, _ := url.Parse(hub.URL(c, company.ACSLeaf)) // The server has parsed its public URL.
	return &crewjam.ServiceProvider{
		EntityID: hub.URL(c, company.MetadataLeaf), AcsURL: *acs, AssertionConsumerServiceBindings: []string{crewjam.HTTPPostBinding}, MetadataOmitValidUntil: true,
		IDPMetadata: &crewjam.EntityDescriptor{EntityID: c.SAML.EntityID, IDPSSODescriptors: []crewjam.IDPSSODescriptor{role}},
		Clock:       dsig.NewFakeClockAt(m.Now()),
		// Okta and Google refuse a request for any format but the one that their administrator has chosen.
		AuthnNameIDFormat:    crewjam.UnspecifiedNameIDFormat,
		RejectSHA1Signatures: true, RejectUnknownConditions: true,
		// A key is trusted because the metadata lists it. Its certificate is only a wrapper.
		IgnoreCertificateExpiry: true,
	}
}

// requestID returns the id of a trip's request. An XML id must not start with a digit.
func requestID(trip company.Trip) string { return "_" + trip.Nonce }

func (m *serviceProvider) leave(ctx context.Context, c *company.Connection, trip company.Trip) (string, error) {
	age := metadataLife
	if trip.Trial != nil {
		age = 0
	}
	c = m.fresh(ctx, c, age)
	sp := m.libraryFor(c)
	request, err := sp.MakeAuthenticationRequest(c.SAML.SSOURL, crewjam.HTTPRedirectBinding, crewjam.HTTPPostBinding)
	if err != nil {
		return "", err
	}
	if request.ID, request.NameIDPolicy.Format = requestID(trip), nil; trip.Reauth {
		request.ForceAuthn = new(true)
	}
	address, err := request.Redirect(trip.State, sp)
	if err != nil {
		return "", err
	}
	return address.String(), nil
}

package saml

import (
	"context"
	"errors"
	"fmt"
	"strings"

	crewjam "github.com/crewjam/saml"

	"github.com/latchkey/latchkey/internal/company"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
)

const claimPrefix = "http://schemas.xmlsoap.org/ws/2005/05/identity/claims/"

// usualNames are the attribute names used by Entra and AD FS, by LDAP's schema, and by most set-up guides.
var usualNames = company.AttributeNames{
	Email:       "email mail emailAddress " + claimPrefix + "emailaddress urn:oid:0.9.2342.19200300.100.1.3",
	FirstName:   "firstName first_name givenName " + claimPrefix + "givenname urn:oid:2.5.4.42",
	LastName:    "lastName last_name sn surname " + claimPrefix + "surname urn:oid:2.5.4.4",
	DisplayName: "displayName display_name http://schemas.microsoft.com/identity/claims/displayname urn:oid:2.16.840.1.113730.3.1.241",
	Groups:      "groups memberOf http://schemas.microsoft.com/ws/2008/06/identity/claims/groups http://schemas.xmlsoap.org/claims/Group urn:oid:1.3.6.1.4.1.5923.1.5.1.1",
}

func (m *serviceProvider) consume(call *http_server.Call, r *postedAnswer) (http_server.Raw, error) {
	hub, ctx := m.Params().Hub, call.Context()
	c, err := hub.AtPath(ctx, r.Path, company.TypeSAML)
	if err != nil {
		return http_server.Raw{}, err
	}
	answer, unreadable := readAnswer(r.Body.Get("SAMLResponse"))
	response, err := hub.Return(call, c, r.Body.Get("RelayState"), func(trip company.Trip) (company.Person, error) {
		if unreadable != nil {
			return company.Person{}, unreadable
		}
		return m.prove(ctx, c, trip, answer)
	})
	if errors.Is(err, kit.ErrTokenInvalid) && unreadable == nil && answer.InResponseTo == "" {
		return hub.Restart(call, c)
	}
	return response, err
}

func (m *serviceProvider) prove(ctx context.Context, c *company.Connection, trip company.Trip, answer unverified) (company.Person, error) {
	if err := answer.refusal(); err != nil {
		return company.Person{}, err
	}
	verify := func(c *company.Connection) (*crewjam.Assertion, error) {
		sp := m.libraryFor(c)
		assertion, err := sp.ParseXMLResponse(answer.document, []string{requestID(trip)}, sp.AcsURL)
		if invalid, ok := errors.AsType[*crewjam.InvalidResponseError](err); ok {
			err = invalid.PrivateErr
		}
		return assertion, err
	}
	assertion, err := verify(c)
	if errors.Is(err, crewjam.ErrUntrustedCertificate) || errors.Is(err, crewjam.ErrInvalidSignature) { // The provider may have a new key.
		if newer := m.fresh(ctx, c, fetchPause); !newer.SAML.ReadAt.Equal(c.SAML.ReadAt) {
			assertion, err = verify(newer)
		}
	}
	if err != nil {
		return company.Person{}, answer.explain(err, m.Now())
	}
	return personOf(c, assertion)
}

// personOf reads an assertion that has been verified, and so only what was signed.
func personOf(c *company.Connection, assertion *crewjam.Assertion) (company.Person, error) {
	who := company.Person{AuthTime: assertion.AuthnStatements[0].AuthnInstant}
	who.AuthTimeWithheld = who.AuthTime.IsZero()
	for _, statement := range assertion.AttributeStatements {
		for _, attribute := range statement.Attributes {
			received := company.ReceivedAttribute{Name: attribute.Name, Values: []string{}}
			for _, value := range attribute.Values {
				if value.NameID != nil {
					value.Value = value.NameID.Value
				}
				received.Values = append(received.Values, strings.TrimSpace(value.Value))
			}
			who.Received = append(who.Received, received)
		}
	}
	who.Read(c, usualNames)
	name, format := strings.TrimSpace(assertion.Subject.NameID.Value), crewjam.NameIDFormat(strings.TrimSpace(assertion.Subject.NameID.Format))
	if mayBeAddress := format == "" || format == crewjam.UnspecifiedNameIDFormat || format == crewjam.EmailAddressNameIDFormat; mayBeAddress && ident.MailDomain(name) != "" {
		if who.Email == "" && c.SAML.Attributes.Email == "" {
			who.Email = name
		}
		if format == crewjam.EmailAddressNameIDFormat {
			name = ident.LowerASCII(name)
		}
	}
	switch chosen := c.SAML.Attributes.Subject; {
	case chosen != "" && len(who.Values(chosen)) != 1:
		return who, fmt.Errorf("the attribute %q, which holds the user's id, must have one value, and has %d", chosen, len(who.Values(chosen)))
	case chosen != "":
		who.Subject = who.Values(chosen)[0]
	case format == crewjam.TransientNameIDFormat:
		return who, errors.New("the NameID is transient, so it cannot identify an account; send a persistent one, or name an attribute that holds the user's id")
	default:
		who.Subject = name
	}
	return who, nil
}

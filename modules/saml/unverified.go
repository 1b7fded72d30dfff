package saml

import (
	"cmp"
	"encoding/base64"
	"errors"
	"fmt"
	"strings"
	"time"

	crewjam "github.com/crewjam/saml"

	"github.com/latchkey/latchkey/internal/company"
)

// unverified is a response whose signature has not been checked. It is used only to refuse a sign-in and explain why.
type unverified struct {
	document     []byte
	InResponseTo string `xml:",attr"`
	IssueInstant string `xml:",attr"`
	Status       struct {
		Message string `xml:"StatusMessage"`
		Code    struct {
			Value string `xml:",attr"`
			Inner struct {
				Value string `xml:",attr"`
			} `xml:"StatusCode"`
		} `xml:"StatusCode"`
	}
	Encrypted  []struct{} `xml:"EncryptedAssertion"`
	Assertions []struct {
		Issuer     string
		Conditions struct {
			NotBefore    string   `xml:",attr"`
			NotOnOrAfter string   `xml:",attr"`
			Audiences    []string `xml:"AudienceRestriction>Audience"`
		}
	} `xml:"Assertion"`
}

func readAnswer(encoded string) (answer unverified, err error) {
	if answer.document, err = base64.StdEncoding.DecodeString(strings.Join(strings.Fields(encoded), "")); err != nil || encoded == "" {
		return answer, errors.New("the form has no SAMLResponse in base64")
	}
	if err := checkBounds(answer.document, maxAnswer); err != nil {
		return answer, fmt.Errorf("the response %w", err)
	}
	if decoderOf(answer.document).Decode(&answer) != nil {
		return answer, errors.New("the response is not SAML")
	}
	return answer, nil
}

// refusal returns any problem that holds no matter who signed the response.
func (a unverified) refusal() error {
	code := a.Status.Code
	switch detail := fmt.Sprintf("%.200q %.500q", cmp.Or(code.Inner.Value, code.Value), a.Status.Message); {
	case code.Inner.Value == crewjam.StatusRequestDenied, code.Inner.Value == crewjam.StatusAuthnFailed:
		return fmt.Errorf("%w: %s", company.ErrDenied, detail)
	case code.Value != crewjam.StatusSuccess:
		return errors.New("the identity provider answered with the status " + detail)
	case len(a.Encrypted) > 0:
		return errors.New("the assertion is encrypted; turn assertion encryption off at the identity provider")
	case len(a.Assertions) != 1:
		return fmt.Errorf("the response must have one assertion, and has %d", len(a.Assertions))
	}
	return nil
}

// explain adds what was received to the library's error. Call it only after refusal has passed.
func (a unverified) explain(err error, now time.Time) error {
	assertion, said := a.Assertions[0], fmt.Sprintf("%.500s", err)
	switch {
	case errors.Is(err, crewjam.ErrExpired), errors.Is(err, crewjam.ErrNotYetValid):
		return fmt.Errorf("the response is not valid now: it was issued at %.40q and is valid from %.40q to %.40q, and this server's clock says %s (%s)",
			a.IssueInstant, assertion.Conditions.NotBefore, assertion.Conditions.NotOnOrAfter, now.Format(time.RFC3339), said)
	case errors.Is(err, crewjam.ErrAudienceMismatch):
		return fmt.Errorf("the assertion is for the audience %.300q, which must be this connection's entity ID (%s)", strings.Join(assertion.Conditions.Audiences, " "), said)
	case errors.Is(err, crewjam.ErrIssuerMismatch):
		return fmt.Errorf("the response is from %.300q, which is not the identity provider of the metadata (%s)", assertion.Issuer, said)
	case errors.Is(err, crewjam.ErrUntrustedCertificate):
		return fmt.Errorf("the response is signed with a certificate that is not in the metadata (%s)", said)
	}
	return errors.New("the response was refused: " + said)
}

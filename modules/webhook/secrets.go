package webhook

import (
	"encoding/base64"
	"errors"
	"strings"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"
)

const (
	minSecretBytes = 16
	// goodSecretBytes is what Standard Webhooks asks for.
	goodSecretBytes = 24
	makeSecret      = "make one with: echo whsec_$(openssl rand -base64 32)"
)

// newSigners returns the signer of an endpoint's secret, and during a rotation that of the previous one too.
func (m *Webhook) newSigners(key string, s endpointSettings) ([]*standardwebhooks.Webhook, error) {
	warn, path := m.Params().Config.Warn, m.GetConfigPath(key)
	current, length, err := m.newSigner(key+".secret", s.Secret)
	if err == nil && length < goodSecretBytes {
		warn("%s.secret has %d bytes, and Standard Webhooks asks for at least %d; %s", path, length, goodSecretBytes, makeSecret)
	}
	switch s.PreviousSecret {
	case "":
	case s.Secret:
		warn("%[1]s.previous_secret is the same as %[1]s.secret; to rotate, put the new one in secret", path)
	default:
		previous, _, previousErr := m.newSigner(key+".previous_secret", s.PreviousSecret)
		return []*standardwebhooks.Webhook{current, previous}, errors.Join(err, previousErr)
	}
	return []*standardwebhooks.Webhook{current}, err
}

func (m *Webhook) newSigner(key, text string) (signer *standardwebhooks.Webhook, length int, err error) {
	secret, err := base64.StdEncoding.DecodeString(strings.TrimPrefix(text, "whsec_"))
	if err != nil || len(secret) < minSecretBytes {
		return nil, 0, m.BadSetting(key, "whsec_ and at least %d bytes in base64; %s", minSecretBytes, makeSecret)
	}
	signer, err = standardwebhooks.NewWebhookRaw(secret)
	return signer, len(secret), err
}

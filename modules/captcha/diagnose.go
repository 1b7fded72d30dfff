package captcha

import (
	"context"

	"github.com/latchkey/latchkey/modules/kit"
)

const providerCheck kit.Check = "captcha.provider"

var _ kit.Diagnoser = (*captcha)(nil)

// Diagnose sends the provider a made-up token, since only a browser can get a real one.
func (m *captcha) Diagnose(ctx context.Context) []kit.Finding {
	if m.provider == nil {
		return nil
	}
	name, secret := m.provider.name, m.GetConfigPath("secret")
	switch result, why := m.judge(ctx, "latchkey-doctor"); result {
	case rejected:
		// A provider may refuse the token before it looks at the secret.
		return []kit.Finding{providerCheck.Pass("%s is reachable and refuses a made-up token. Only a real token can verify the keys, so submit a form once", name)}
	case misconfigured:
		return []kit.Finding{providerCheck.Fail("Nobody can register or request an email, because the keys are refused: %v", why).
			Fix("Copy %s and %s from %s's dashboard again", secret, m.GetConfigPath("site_key"), name)}
	case unavailable:
		return []kit.Finding{providerCheck.Fail("Nobody can register or request an email: %v", why).
			Fix("Check that this server can reach %s, and %s if it is set", name, m.GetConfigPath("verify_url"))}
	}
	return []kit.Finding{providerCheck.Warn("%s accepts a made-up token, so the CAPTCHA stops no bot", name).Fix("Replace the test key in %s with a real one", secret)}
}

package keyring

import (
	"context"

	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

const secretCheck kit.Check = "secret"

var _ kit.Diagnoser = (*Keyring)(nil)

// Diagnose checks that the application's secret opens the database's keys.
func (m *Keyring) Diagnose(ctx context.Context) []kit.Finding {
	var stored []keyRow
	err := m.Params().Database.Inspect(ctx, database.Global, func(tx *database.Tx) (err error) {
		stored, err = allKeys(tx)
		return err
	})
	if err != nil {
		return []kit.Finding{database.NotInspected(secretCheck, err)}
	}
	return []kit.Finding{m.checkSecret(stored)}
}

func (m *Keyring) checkSecret(stored []keyRow) kit.Finding {
	if len(stored) == 0 {
		return secretCheck.Skip("The database has no keys yet")
	}
	secret, err := m.findSecret(false)
	if err != nil {
		return secretCheck.Fail("%v", err)
	}
	settings, moving := m.Params().Config, false
	for _, row := range stored {
		if _, err := unwrap(secret.text, row); err == nil {
			continue
		}
		if _, err := unwrap(settings.App().PreviousSecret, row); err != nil {
			return secretCheck.Fail("%s does not fit this database", secret.origin).Fix("Use the secret that the database was set up with")
		}
		moving = true
	}
	if moving {
		return secretCheck.Warn("The database's keys are still encrypted with %s", settings.AppKey("previous_secret")).Fix("The next start re-encrypts them with the new secret")
	}
	return secretCheck.Pass("%s fits the database", secret.origin)
}

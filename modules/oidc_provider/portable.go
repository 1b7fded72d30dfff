package oidc_provider

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/latchkey/latchkey/internal/portable"
	"github.com/latchkey/latchkey/modules/database"
)

func (m *provider) part() portable.Part {
	return portable.Part{
		Module: "oidc_provider", Export: exportConsents, Sift: siftConsents, Import: importConsents,
		Clients: &portable.Clients{Page: m.exportClients, Clean: m.cleanImported, Import: m.importClient, Adopt: m.adoptClient},
	}
}

func (m *provider) exportClients(tx *database.Tx, after string, limit int) ([]portable.Client, error) {
	clients, err := clientsAfter(tx, m.Now(), after, limit)
	page := make([]portable.Client, len(clients))
	for i, c := range clients {
		page[i] = portable.Client(c)
	}
	return page, err
}

// cleanImported validates a client by the rules for its source, since an export can be edited.
func (m *provider) cleanImported(imported *portable.Client) error {
	c := (*client)(imported)
	problems := m.clean(c)
	if c.Source == fromDocument {
		problems.Check("client_id", checkDocumentURL(c.ID))
	} else {
		problems.Check("client_id", m.checkID(c.ID))
	}
	switch {
	case c.Source != fromAdministrator && !c.selfRegistered():
		problems.Add("source", "must be "+fromAdministrator+", "+fromRegistration+" or "+fromDocument)
	case c.CreatedAt.IsZero():
		problems.Add("created_at", "is required")
	case c.Public && len(c.SecretHash) > 0:
		problems.Add("secret_hash", "cannot be given to a public client")
	case c.selfRegistered() != (c.ExpiresAt != nil), (c.Source == fromDocument) != (c.FreshUntil != nil),
		c.selfRegistered() && (c.FirstParty || c.uses(byCredentials) || c.uses(byDevice) || len(c.Scopes)+len(c.Resources) > 0):
		problems.Add("source", "does not fit expires_at, fresh_until, first_party, grant_types, scopes or resources")
	}
	c.CreatedAt, c.UpdatedAt = *portable.InUTC(&c.CreatedAt), *portable.InUTC(&c.UpdatedAt)
	c.PreviousUntil, c.FreshUntil, c.ExpiresAt = portable.InUTC(c.PreviousUntil), portable.InUTC(c.FreshUntil), portable.InUTC(c.ExpiresAt)
	return problems.Err()
}

func (m *provider) importClient(tx *database.Tx, imported portable.Client, dryRun bool) error {
	c := client(imported)
	here, err := findClient(tx, c.ID)
	switch {
	case err == nil && (here.CreatedAt.Equal(c.CreatedAt) || c.Source == fromDocument):
		return portable.ErrPresent
	case err == nil:
		return errClientExists.WithMessage("another client has this id")
	case !errors.Is(err, errNoClient):
		return err
	}
	if err := m.checkNotDeclared(tx, c.ID); err != nil || dryRun {
		return err
	}
	if err := m.addClient(tx, &c); err != nil {
		return err
	}
	return m.Params().Events.Publish(tx, c.created())
}

func (m *provider) adoptClient(tx *database.Tx, c portable.Client, secret string, dryRun bool) error {
	if _, err := findClient(tx, c.ID); !errors.Is(err, errNoClient) {
		return cmp.Or(err, portable.ErrPresent)
	}
	if err := checkRoomForClient(tx); err != nil {
		return err
	}
	if secret != "" && !dryRun {
		c.SecretHash = m.secretKey.Hash(c.TenantID, c.ID, secret)
	}
	return m.importClient(tx, c, dryRun)
}

func exportConsents(tx *database.Tx, batch portable.Batch) error {
	byID, ids := batch.ByID()
	rows, err := consentsOfAll(tx, ids)
	if err != nil {
		return err
	}
	var clientIDs []string
	for _, row := range rows {
		clientIDs = append(clientIDs, row.ClientID)
	}
	births, err := clientBirths(tx, clientIDs)
	for _, row := range rows {
		consent := portable.Consent{ClientID: row.ClientID, Scopes: row.Scopes, Resources: row.Resources, Places: row.Places, CreatedAt: row.CreatedAt}
		if row.StoredID != nil {
			consent.ClientCreatedAt = new(births[row.ClientID])
		}
		byID[row.UserID].Consents = append(byID[row.UserID].Consents, consent)
	}
	return err
}

func siftConsents(_ *database.Tx, batch portable.Batch) error {
	for _, u := range batch {
		var ids []string
		for _, consent := range u.Consents {
			switch id := consent.ClientID; {
			case slices.Contains(ids, id):
				u.Refusal = fmt.Errorf("oidc_consents has the client %.100q twice", id)
			case !idPattern().MatchString(id) && checkDocumentURL(id) != nil:
				u.Refusal = fmt.Errorf("oidc_consents has the client_id %.100q, which is not valid", id)
			}
			ids = append(ids, consent.ClientID)
		}
	}
	return nil
}

// importConsents skips a consent whose client was not imported. Another client may have the same id, and the user is simply asked again.
func importConsents(tx *database.Tx, batch portable.Batch) error {
	var clientIDs []string
	for _, u := range batch {
		for _, consent := range u.Consents {
			clientIDs = append(clientIDs, consent.ClientID)
		}
	}
	births, err := clientBirths(tx, clientIDs)
	if err != nil {
		return err
	}
	var rows []consentRow
	declared := map[string]bool{}
	for _, u := range batch {
		for _, consent := range u.Consents {
			row := consentRow{
				TenantID: tx.TenantID(), UserID: u.ID, ClientID: consent.ClientID, Scopes: consent.Scopes, Resources: consent.Resources,
				Places: consent.Places, CreatedAt: *portable.InUTC(&consent.CreatedAt),
			}
			if born := consent.ClientCreatedAt; born != nil {
				// A document's URL is the same client wherever it was fetched.
				if here, stored := births[consent.ClientID]; !stored || !here.Equal(*born) && !isDocumentURL(consent.ClientID) {
					u.LostConsents++
					continue
				}
				row.StoredID = &consent.ClientID
			} else {
				declared[consent.ClientID] = true
			}
			rows = append(rows, row)
		}
	}
	for id := range declared { // So a server whose settings lack the client deletes these.
		if err := noteDeclared(tx, &client{TenantID: tx.TenantID(), ID: id}); err != nil {
			return err
		}
	}
	return portable.Insert(tx, consentTable, rows)
}

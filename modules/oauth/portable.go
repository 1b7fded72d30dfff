package oauth

import (
	"fmt"
	"maps"
	"slices"

	"github.com/latchkey/latchkey/internal/company"
	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/portable"
	"github.com/latchkey/latchkey/modules/database"
)

func (*OAuth) part() portable.Part {
	return portable.Part{Module: "oauth", Export: exportIdentities, Sift: siftIdentities, Import: importIdentities}
}

func exportIdentities(tx *database.Tx, batch portable.Batch) error {
	byID, ids := batch.ByID()
	rows, err := portable.Find[identityRow](tx.Table(identityTable).Order("user_id, provider"), "user_id", ids)
	for _, row := range rows {
		if u := byID[row.UserID]; slices.Contains(u.Providers, row.Provider) {
			u.Identities = append(u.Identities, portable.Identity{Provider: row.Provider, Subject: row.Subject, CreatedAt: row.CreatedAt})
		}
	}
	if err != nil {
		return err
	}
	rows, err = portable.Find[identityRow](tx.Table(unlinkedTable).Order("user_id, provider, subject"), "user_id", ids)
	for _, row := range rows {
		u := byID[row.UserID]
		u.Unlinked = append(u.Unlinked, portable.Identity{Provider: row.Provider, Subject: row.Subject, CreatedAt: row.CreatedAt})
	}
	return err
}

func checkIdentities(u *portable.User) error {
	for _, list := range [][]portable.Identity{u.Identities, u.Unlinked} {
		seen := map[[2]string]bool{}
		for _, who := range list {
			name, _ := company.KeyOf(who.Provider)
			if _, err := ident.Name(who.Subject); err != nil || who.Subject == "" || !providerName().MatchString(name) {
				return fmt.Errorf("the identity at %.70q has no usable provider name or subject", who.Provider)
			}
			key := [2]string{who.Provider, who.Subject}
			if seen[key] {
				return fmt.Errorf("an identity at %s is listed twice", who.Provider)
			}
			seen[key] = true
		}
	}
	return nil
}

func siftIdentities(tx *database.Tx, batch portable.Batch) error {
	byProvider := map[string]map[string]*portable.User{}
	for _, u := range batch {
		if err := checkIdentities(u); err != nil {
			u.Refusal = err
			continue
		}
		for _, who := range u.Identities {
			if byProvider[who.Provider] == nil {
				byProvider[who.Provider] = map[string]*portable.User{}
			}
			byProvider[who.Provider][who.Subject] = u
		}
	}
	for provider, bySubject := range byProvider {
		taken, err := portable.Find[identityRow](tx.Table(identityTable).Where("provider = ?", provider), "subject", slices.Collect(maps.Keys(bySubject)))
		if err != nil {
			return err
		}
		for _, row := range taken {
			bySubject[row.Subject].Refusal = fmt.Errorf("the identity at %s belongs to the existing user %q", provider, row.UserID)
		}
	}
	return nil
}

func importIdentities(tx *database.Tx, batch portable.Batch) error {
	var linked, unlinked []identityRow
	for _, u := range batch {
		linked, unlinked = append(linked, identityRows(tx, u.ID, u.Identities)...), append(unlinked, identityRows(tx, u.ID, u.Unlinked)...)
	}
	if err := portable.Insert(tx, identityTable, linked); err != nil {
		return err
	}
	return portable.Insert(tx, unlinkedTable, unlinked)
}

func identityRows(tx *database.Tx, userID string, identities []portable.Identity) (rows []identityRow) {
	for _, who := range identities {
		rows = append(rows, identityRow{TenantID: tx.TenantID(), Provider: who.Provider, Subject: who.Subject, UserID: userID, CreatedAt: who.CreatedAt.UTC()})
	}
	return rows
}

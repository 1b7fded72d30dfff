package tenant

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"reflect"
	"strings"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

// Domains are the email domains by which the sign-in page finds a tenant. In JSON they are a list.
type Domains struct{ joined string }

func domainsOf(list []string) Domains { return Domains{strings.Join(list, " ")} }

// List returns them in ASCII, in order.
func (d Domains) List() []string { return strings.Fields(d.joined) }

// MarshalJSON implements json.Marshaler.
func (d Domains) MarshalJSON() ([]byte, error) { return json.Marshal(d.List()) }

// UnmarshalJSON implements json.Unmarshaler.
func (d *Domains) UnmarshalJSON(data []byte) error {
	var list []string
	err := json.Unmarshal(data, &list)
	*d = domainsOf(list)
	return err
}

// StandsFor tells the OpenAPI document what the JSON is.
func (Domains) StandsFor() reflect.Type { return reflect.TypeFor[[]string]() }

// OfAddress returns the id of the tenant that owns the domain of an email address, or "".
func (m *TenantManager) OfAddress(ctx context.Context, address string) (id string, err error) {
	domain := ident.MailDomain(address)
	if domain == "" {
		return "", nil
	}
	err = m.Params().Database.Read(ctx, database.Global, func(tx *database.Tx) error {
		id, err = ownerOf(tx, domain)
		return err
	})
	return id, err
}

func (m *TenantManager) anyHasDomains(ctx context.Context) (has bool, err error) {
	err = m.Params().Database.Read(ctx, database.Global, func(tx *database.Tx) error {
		has, err = anyDomain(tx)
		return err
	})
	return has, err
}

// claimDomains makes these the domains of the transaction's tenant.
func claimDomains(tx *database.Tx, domains Domains) error {
	taken, err := replaceDomains(tx, domains.List())
	if err != nil || taken == "" {
		return err
	}
	owner, err := ownerOf(tx, taken)
	return cmp.Or(err, error(ErrExists.WithMessage(fmt.Sprintf("The domain %s belongs to the tenant %s", taken, owner)).Beside("domains").About("domains", kit.ReasonTaken)))
}

package portable

import (
	"slices"
	"strings"
	"time"

	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
)

// The types of an export's lines for company sign-in, in the order in which they are written and imported.
const (
	ConnectionType = "sso_connection"
	SCIMTokenType  = "scim_token"
	SCIMGroupType  = "scim_group"
)

// RecordTypes lists them.
var RecordTypes = []string{ConnectionType, SCIMTokenType, SCIMGroupType}

// Record is what every such line starts with. Its type embeds it.
type Record struct {
	Type     string `json:"type"`
	TenantID string `json:"tenant_id"`
	ID       string `json:"id"`
}

// Line is a complete record. It encodes as JSON.
type Line interface{ Head() Record }

// Head implements [Line].
func (r Record) Head() Record { return r }

// Records moves the lines of one type. They are imported after their tenant's roles, and before its users.
type Records struct {
	Type string
	// Any reports whether a tenant has one.
	Any    func(*database.Tx) (bool, error)
	Export func(tx *database.Tx, write func(Line) error) error
	// Import decodes a line with read. It returns ErrPresent for one that is there already. With dryRun it only reads.
	Import func(tx *database.Tx, read func(into any) error, dryRun bool) error
}

// GivenRole marks one of a user's roles as given by a directory, which can take it away.
type GivenRole struct {
	Role       string `json:"role"`
	Connection string `json:"connection"`
	// Via is sign_in or scim.
	Via string `json:"via"`
}

// SCIMUser is what a directory has said of a user over SCIM.
type SCIMUser struct {
	// UserName is empty for a user whom the directory has only put in groups.
	UserName   string     `json:"user_name"`
	ExternalID string     `json:"external_id,omitempty"`
	Attributes kit.Object `json:"attributes,omitempty"`
	// Created is true where SCIM made the account, and Deactivated where it is SCIM that has disabled it.
	Created     bool `json:"created,omitempty"`
	Deactivated bool `json:"deactivated,omitempty"`
	// Deleted is true where the directory has deleted a user whose account stays.
	Deleted   bool      `json:"deleted,omitempty"`
	UpdatedAt time.Time `json:"updated_at"`
	Groups    []string  `json:"groups,omitempty"`
}

// Needs returns the records that a user's data refers to. If one were missing, the data could attach to whatever later gets that id.
func (u *User) Needs() (records []Record) {
	need := func(kind, id string) { records = append(records, Record{kind, u.TenantID, id}) }
	for _, who := range slices.Concat(u.Identities, u.Unlinked) {
		if key, is := strings.CutPrefix(who.Provider, ConnectionPrefix); is {
			need(ConnectionType, key)
		}
	}
	for _, given := range u.GivenRoles {
		need(ConnectionType, given.Connection)
	}
	if u.SCIM != nil {
		for _, id := range u.SCIM.Groups {
			need(SCIMGroupType, id)
		}
	}
	return records
}

// ConnectionPrefix starts a connection's provider name.
const ConnectionPrefix = "sso:"

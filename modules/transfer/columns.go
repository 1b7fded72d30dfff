package transfer

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/tidwall/gjson"
	"golang.org/x/text/unicode/norm"

	"github.com/latchkey/latchkey/modules/transfer/internal/rowfile"
)

// field is what a column is read as.
type field string

const (
	fieldID          field = "id"
	fieldTenant      field = "tenant_id"
	fieldEmail       field = "email"
	fieldVerified    field = "email_verified"
	fieldVerifiedAt  field = "email_verified_at"
	fieldUsername    field = "username"
	fieldName        field = "display_name"
	fieldFirstName   field = "first_name"
	fieldLastName    field = "last_name"
	fieldAvatar      field = "avatar_url"
	fieldHash        field = "password_hash"
	fieldRoles       field = "roles"
	fieldStatus      field = "status"
	fieldActive      field = "active"
	fieldDisabled    field = "disabled"
	fieldBannedUntil field = "banned_until"
	fieldDeleted     field = "deleted_at"
	fieldCreated     field = "created_at"
	fieldUpdated     field = "updated_at"
	fieldLastLogin   field = "last_login_at"
	fieldMetadata    field = "metadata"
	fieldAppMetadata field = "app_metadata"
	fieldTOTP        field = "totp_secret"
	fieldMFA         field = "mfa_enabled"
	fieldIdentities  field = "identities"
)

// usualNames lists, as simplify leaves them, the columns that a field is read from
// beside its own name. Of several in one row, the earliest here that is not empty holds.
var usualNames = map[field]string{
	fieldID: "userid localid uid uuid pk", fieldTenant: "tenant",
	fieldEmail:      "emailaddress mail useremail primaryemail",
	fieldVerified:   "verified isverified emailconfirmed isemailverified confirmed",
	fieldVerifiedAt: "emailconfirmedat verifiedat confirmedat",
	fieldUsername:   "login userlogin loginname", fieldName: "name fullname nickname",
	fieldFirstName: "givenname forename", fieldLastName: "familyname surname", fieldAvatar: "avatar picture photourl",
	fieldHash:  "encryptedpassword hashedpassword passworddigest password hash",
	fieldRoles: "realmroles role authorities authority", fieldStatus: "",
	fieldActive: "isactive enabled isenabled accountnonlocked", fieldDisabled: "isdisabled blocked isblocked banned isbanned suspended locked islocked",
	fieldBannedUntil: "lockoutend lockoutenddateutc", fieldDeleted: "deleted isdeleted",
	fieldCreated: "created createdtimestamp datejoined createdon createddate insertedat registeredat",
	fieldUpdated: "updated modifiedat lastmodified", fieldLastLogin: "lastlogin lastsigninat lastsignedinat",
	fieldMetadata: "usermetadata rawusermetadata attributes", fieldAppMetadata: "rawappmetadata customattributes",
	fieldTOTP:       "otpsecret mfasecret twofactorsecret authenticatorkey google2fasecret encryptedotpsecret",
	fieldMFA:        "twofactorenabled totpenabled totp otprequiredforlogin",
	fieldIdentities: "provideruserinfo federatedidentities",
}

// simplify makes "E-mail Address", "email_address" and "emailAddress" one name.
func simplify(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, norm.NFKC.String(name))
}

// target is where a column goes. With no field it is not read.
type target struct {
	field field
	// key, in one of the two metadata fields, is the member that the column becomes.
	key  string
	rank int
	// named is true where the operator or the format has spoken for the column.
	named bool
}

// columns finds the target of each column's name.
type columns struct {
	bySimpleName map[string]target
	mapped       []string // the columns that --map names
	seen         map[string]target
}

func newColumns(mappings []string) (*columns, error) {
	c := &columns{bySimpleName: map[string]target{}, seen: map[string]target{}}
	for f, names := range usualNames {
		for rank, name := range strings.Fields(simplify(string(f)) + " " + names) {
			c.bySimpleName[name] = target{field: f, rank: rank + 1}
		}
	}
	c.bySimpleName["altid"] = target{field: fieldID} // Auth0 sets it above its own.
	usual := maps.Clone(c.bySimpleName)
	for _, mapping := range mappings {
		at := strings.LastIndex(mapping, "=")
		name, key, _ := strings.Cut(strings.TrimSpace(mapping[at+1:]), ".")
		t := target{field: usual[simplify(name)].field, key: key, named: true}
		if at < 1 || t.field == "" && simplify(name) != "" || key != "" && t.field != fieldMetadata && t.field != fieldAppMetadata {
			return nil, fmt.Errorf("--map takes column=field, not %q; the fields are %s, metadata.KEY and app_metadata.KEY",
				mapping, strings.Trim(fmt.Sprint(slices.Sorted(maps.Keys(usualNames))), "[]"))
		}
		c.bySimpleName[simplify(mapping[:at])], c.mapped = t, append(c.mapped, mapping[:at])
	}
	return c, nil
}

// leave keeps columns from being read by their names, unless --map says otherwise.
func (c *columns) leave(names []string) {
	for _, name := range names {
		if !c.bySimpleName[simplify(name)].named {
			c.bySimpleName[simplify(name)] = target{named: true}
		}
	}
}

// A JSON file can have any number of names.
const maxColumns = 1000

func (c *columns) targetOf(name string) target {
	t, known := c.seen[name]
	if !known {
		if t = c.bySimpleName[simplify(name)]; len(c.seen) < maxColumns {
			c.seen[name] = t
		}
	}
	return t
}

func (c *columns) has(fields ...field) bool {
	return slices.ContainsFunc(slices.Collect(maps.Values(c.seen)), func(t target) bool { return slices.Contains(fields, t.field) })
}

func (c *columns) unread() (names []string) {
	for _, name := range slices.Sorted(maps.Keys(c.seen)) {
		if c.seen[name] == (target{}) && name != "" {
			names = append(names, name)
		}
	}
	return names
}

func (c *columns) checkMapped() error {
	names := slices.Sorted(maps.Keys(c.seen))
	for _, wanted := range c.mapped {
		if !slices.ContainsFunc(names, func(name string) bool { return simplify(name) == simplify(wanted) }) {
			return fmt.Errorf("--map names the column %q, and it has only %.250s", wanted, strings.Join(names, ", "))
		}
	}
	return nil
}

// cell is a value, with the name that the file has for it.
type cell struct {
	column, text string
	target
}

// cells holds what a row has for each field, the best first.
type cells map[field][]cell

func (c *columns) read(row rowfile.Row) cells {
	found := make(cells, len(row.Names))
	for i, name := range row.Names {
		t, text := c.targetOf(name), unwrap(row.Values[i])
		if row.JSON == "" && slices.Contains([]string{"NULL", "null", `\N`}, text) {
			text = ""
		}
		// An empty cell of a table's "active" may mean false, and is kept to be asked about.
		if t.field != "" && text != "" || t.field == fieldActive && row.JSON == "" {
			found[t.field] = append(found[t.field], cell{name, text, t})
			slices.SortStableFunc(found[t.field], func(a, b cell) int { return cmp.Compare(a.rank, b.rank) })
		}
	}
	return found
}

func (c cells) best(f field) cell {
	if len(c[f]) == 0 {
		return cell{column: string(f)}
	}
	return c[f][0]
}

var mongoValue = regexp.MustCompile(`^\{\s*"\$(oid|date|numberLong)"`)

// unwrap takes a value out of MongoDB's {"$oid": ...}, and from behind the
// apostrophe that keeps a spreadsheet from running it.
func unwrap(text string) string {
	for strings.HasPrefix(text, "{") && mongoValue.MatchString(text) {
		text = gjson.Get(text, "*").String()
	}
	if rest, guarded := strings.CutPrefix(text, "'"); guarded && runsAsFormula(rest) {
		return rest
	}
	return text
}

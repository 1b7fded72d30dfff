package transfer

import (
	"io"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/latchkey/latchkey/internal/portable"
	"github.com/latchkey/latchkey/modules/rbac"
	"github.com/latchkey/latchkey/modules/tenant"
)

// sheet is the export for spreadsheets. It holds no secret.
type sheet struct{ out io.Writer }

func newSheet(out io.Writer) (writer, error) {
	s := sheet{out}
	// Without the byte-order mark, Excel reads the file in the system's code page.
	_, err := io.WriteString(out, "\uFEFFid,tenant_id,email,email_verified,username,display_name,first_name,last_name,avatar_url,"+
		"status,roles,mfa_enabled,oauth_providers,metadata,app_metadata,last_login_at,created_at,updated_at,locale\r\n")
	return s, err
}

func (sheet) tenant(tenant.Tenant, []rbac.Role, portable.Policy) error { return nil }

func (sheet) end(int) error { return nil }

func (s sheet) user(u *portable.User) error {
	var roles []string
	for _, a := range u.Roles {
		roles = append(roles, a.Role)
	}
	stamp := func(t *time.Time) string {
		if t == nil {
			return ""
		}
		return t.UTC().Format(time.RFC3339)
	}
	cells := []string{
		u.ID, u.TenantID, u.Email, strconv.FormatBool(u.EmailVerifiedAt != nil), u.Username, u.DisplayName, u.FirstName, u.LastName, u.AvatarURL,
		u.Status, strings.Join(roles, ","), strconv.FormatBool(u.MFAEnabled), strings.Join(u.Providers, ","), string(u.Metadata), string(u.AppMetadata),
		stamp(u.LastLoginAt), stamp(&u.CreatedAt), stamp(&u.UpdatedAt), u.Locale,
	}
	for i, text := range cells {
		if runsAsFormula(text) {
			text = "'" + text
		}
		// A spreadsheet that cuts at semicolons would find a new cell in the middle of this one.
		text = hiddenFormula.ReplaceAllString(text, "$1'$2")
		if strings.ContainsAny(text, ",;\"\t\r\n") {
			text = `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
		}
		cells[i] = text
	}
	_, err := io.WriteString(s.out, strings.Join(cells, ",")+"\r\n")
	return err
}

const formulaStarts = "=+@＝＋＠－-"

var hiddenFormula = regexp.MustCompile(`([;\t\r\n])([ "]*[` + formulaStarts + `])`)

func runsAsFormula(text string) bool {
	first, _ := utf8.DecodeRuneInString(strings.TrimLeft(text, " "))
	return strings.ContainsRune(formulaStarts+"\t\r\n", first)
}

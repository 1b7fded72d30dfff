package transfer

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/latchkey/latchkey/modules/transfer/internal/rowfile"
)

// Each provider has four columns. The later providers' columns come at the end of the row.
var (
	firebaseProviders      = []string{"google.com", "facebook.com", "twitter.com", "github.com"}
	laterFirebaseProviders = []string{"apple.com", "microsoft.com", "gc.apple.com", "playgames.google.com", "linkedin.com", "yahoo.com"}
)

// firebaseTable returns the layout of Firebase's CSV, which has no header, if a line of the file fits it.
func firebaseTable(openings []rowfile.Table, format string) *rowfile.Table {
	names := []string{"localId", "email", "emailVerified", "passwordHash", "salt", "displayName", "photoUrl"}
	for _, provider := range firebaseProviders {
		names = append(names, provider, "", "", "")
	}
	names = append(names, "createdAt", "lastSignedInAt", "phoneNumber", "disabled", "customAttributes")
	claims := len(names) - 1
	for _, provider := range laterFirebaseProviders {
		names = append(names, provider, "", "", "")
	}
	for _, t := range openings {
		if len(t.Names) < 3 || format != "firebase" && (format != "" || len(t.Names) < 7 || !strings.Contains(t.Names[1], "@") && t.Names[1] != "") {
			continue
		}
		if word := strings.ToLower(t.Names[2]); word == "true" || word == "false" {
			return &rowfile.Table{Delimiter: t.Delimiter, Names: names, RawFrom: claims}
		}
	}
	return nil
}

// Firebase writes this in place of a hash, for an account that may not read them.
const firebaseRedacted = "UkVEQUNURUQ="

func readFirebase(d *draft, row rowfile.Row) {
	var hash, salt string
	for i, name := range row.Names {
		switch value := row.Values[i]; {
		case simplify(name) == "passwordhash":
			hash = value
		case simplify(name) == "salt":
			salt = value
		case row.JSON != "", !slices.Contains(firebaseProviders, name) && !slices.Contains(laterFirebaseProviders, name):
		case d.isShifted(name, row.Values[i:min(i+4, len(row.Values))]):
			d.problems = append(d.problems, "the cells of "+name+" are out of place, so a comma has shifted them; export as JSON")
		case value != "":
			d.addIdentity(name, value)
		}
	}
	if len(gjson.Get(row.JSON, "mfaInfo").Array()) > 0 {
		d.loseFactor("the user's second factor is not in the export")
	}
	switch o := d.options; {
	case hash == "":
	case hash == firebaseRedacted:
		d.unusable = append(d.unusable, "the password hash is redacted; export with the permission firebaseauth.configs.getHashConfig")
	case o.signerKey == "" || o.saltSeparator == "" || o.rounds <= 0 || o.memCost <= 0:
		d.halt = errors.New("its hashes need --signer-key, --salt-separator, --rounds and --mem-cost, from Password hash parameters in Firebase's console")
	default:
		d.hash = phc("fbscrypt", fmt.Sprintf("v=1,n=%d,r=%d,p=1,ss=%s,sk=%s", o.memCost, o.rounds, o.saltSeparator, o.signerKey), salt, hash)
	}
}

// isShifted checks a provider's four cells: id, email address, name and photo. Firebase does not quote
// the commas in a photo's URL, which the user may choose, and each comma shifts every later cell.
func (d *draft) isShifted(provider string, cells []string) bool {
	id := cells[0]
	_, notBool := rowfile.Bool(id)
	switch {
	case id == "":
		return strings.Join(cells, "") != ""
	case len(cells) > 1 && cells[1] != "" && !strings.Contains(cells[1], "@"):
		return true
	case slices.Contains(firebaseProviders, provider):
		return strings.Trim(id, "0123456789") != "" || d.text(fieldCreated) == "" && d.text(fieldAvatar) != ""
	}
	return notBool == nil || isNested(id) || d.text(fieldCreated) == ""
}

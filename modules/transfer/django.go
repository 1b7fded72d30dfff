package transfer

import (
	"cmp"
	"encoding/hex"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/transfer/internal/rowfile"
)

// dump is what Django's dumpdata holds beside its users.
type dump struct {
	userModel string
	// rows counts the rows of each model.
	rows   map[string]int
	groups map[string]string
	// owned holds the rows of other models that say something about an account, by the id or username of their user.
	owned map[string][]ownedRow
	// claimed records which user each key of owned belongs to. It lacks the keys whose user is not in the file.
	claimed map[string]string
	// contested is a key of owned that fits two users.
	contested string
	// ownerless holds the models with a row that seems to restrict an account, and does not say whose.
	ownerless map[string]bool
	// suspicions remembers what the names of such rows' fields suggest.
	suspicions map[string]suspicion
}

func modelOf(object gjson.Result) string { return strings.ToLower(object.Get("model").Str) }

// referenceTo reads a foreign key, which is an id or a natural key.
func referenceTo(key gjson.Result) string {
	if key.IsArray() {
		return "name " + key.Get("0").String()
	}
	return key.String()
}

// likeness scores how much a row looks like one of the user model.
func likeness(model string, fields gjson.Result) (score int) {
	for name, weight := range map[string]int{"password": 4, "is_superuser": 4, "last_login": 2, "date_joined": 1} {
		if fields.Get(name).Exists() {
			score += weight
		}
	}
	if strings.HasSuffix(model, "user") && !strings.Contains(model, ".historical") && (fields.Get("email").Exists() || fields.Get("username").Exists()) {
		score += 2
	}
	return score
}

func (s *source) readDump() error {
	d := &dump{
		rows: map[string]int{}, groups: map[string]string{}, owned: map[string][]ownedRow{},
		claimed: map[string]string{}, ownerless: map[string]bool{}, suspicions: map[string]suspicion{},
	}
	scores := map[string]int{}
	err := s.JSON(func(row rowfile.Row) error {
		object := gjson.Parse(row.JSON)
		model, fields := modelOf(object), object.Get("fields")
		if model == "" || !fields.IsObject() {
			return nil
		}
		d.rows[model]++
		switch owner := ownerOf(model, fields); {
		case model == "auth.group":
			d.groups[object.Get("pk").String()] = fields.Get("name").Str
		case owner != "":
			d.owned[owner] = append(d.owned[owner], ownedRow{model, gjson.Parse(strings.Clone(fields.Raw))})
		default:
			scores[model] = max(scores[model], likeness(model, fields))
			if !d.ownerless[model] && d.seemsToRestrict(model, fields) {
				d.ownerless[model] = true
			}
		}
		return nil
	})
	if err != nil || len(d.rows) == 0 { // A table of Django's has only users.
		return err
	}
	models := slices.SortedFunc(maps.Keys(scores), func(a, b string) int { return cmp.Or(scores[b]-scores[a], cmp.Compare(a, b)) })
	switch {
	case len(models) == 0, len(models) > 1 && scores[models[0]] == 0:
		return errors.New("none of its models is Django's user model; dump that one, as with dumpdata auth.user auth.group")
	case len(models) > 1 && scores[models[0]] == scores[models[1]]:
		return fmt.Errorf("%.70q and %.70q could each be the user model; dump only the one that AUTH_USER_MODEL names, and auth.group", models[0], models[1])
	}
	delete(d.ownerless, models[0])
	if d.userModel, s.dump = models[0], d; len(d.rows) > 1 {
		others := slices.DeleteFunc(slices.Sorted(maps.Keys(d.rows)), func(model string) bool { return model == d.userModel })
		s.remarks = append(s.remarks, fmt.Sprintf("The users are those of the model %.70s, and not of %.500s", d.userModel, strings.Join(others, ", ")))
	}
	return nil
}

// userRow returns a row of the user model with its fields as columns, and false for one of another model.
// The fields of its profiles are columns too, as in accounts_profile.is_banned.
func (d *dump) userRow(row rowfile.Row, c *columns) (rowfile.Row, bool) {
	i := slices.Index(row.Names, "fields")
	if i < 0 {
		return row, true
	}
	if model := modelOf(gjson.Parse(row.JSON)); model != "" && model != d.userModel {
		return row, false
	}
	row = row.Spread(i)
	for _, owned := range d.ownedBy(row, c) {
		if isProfile(owned.model) {
			row.Names, row.Values = append(row.Names, strings.ReplaceAll(owned.model, ".", "_")), append(row.Values, owned.fields.Raw)
		}
	}
	return row, true
}

func readDjango(d *draft, row rowfile.Row) {
	all := cmp.Or(d.source.dump, &dump{})
	for _, name := range namesIn(d.valueOf(row, "groups")) {
		if strings.Trim(name, "0123456789") == "" && all.groups[name] == "" {
			d.notes = append(d.notes, fmt.Sprintf("the file lacks the name of the group %.20s; dump auth.group too, or give --natural-foreign", name))
			name = "group " + name
		}
		d.roleNames = append(d.roleNames, cmp.Or(all.groups[name], name))
	}
	if said := d.valueOf(row, "issuperuser"); said != "" && d.truth(cell{column: "is_superuser", text: said}) {
		d.roleNames = append(d.roleNames, "superuser")
	}
	for _, owned := range all.ownedBy(row, d.columns) {
		switch model, fields := owned.model, owned.fields; {
		case model == addressModel && ident.Key(fields.Get("email").Str) == ident.Key(d.Email):
			d.vouchIf(fields.Get("verified").Bool())
		case model == identityModel:
			d.offerIdentity(fields.Get("provider").Str, fields.Get("uid").String())
		case deviceModel.MatchString(model):
			d.djangoFactor(model, fields)
		}
	}
}

func (d *draft) djangoFactor(model string, fields gjson.Result) {
	is := func(name, usual string) bool { return cmp.Or(fields.Get(name).String(), usual) == usual }
	key, notHex := hex.DecodeString(fields.Get("key").Str)
	switch {
	case !isInUse(fields):
	case model == "otp_totp.totpdevice" && notHex == nil && is("step", "30") && is("digits", "6") && is("t0", "0"):
		d.setFactor(bareBase32.EncodeToString(key))
	case fields.Get("type").Str == "totp":
		d.setFactor(fields.Get("data.secret").Str)
	case model == "trench.mfamethod" && fields.Get("name").Str == "app":
		d.setFactor(fields.Get("secret").Str)
	default:
		d.otherFactor = fmt.Sprintf("the user's second factor is a %.70s, which cannot come along", model)
	}
}

package transfer

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/modules/transfer/internal/rowfile"
)

// The values of --format. The last three are any table, in that syntax.
var formatNames = []string{"keycloak", "auth0", "firebase", "supabase", "clerk", "okta", "cognito", "django", "wordpress", "latchkey", "csv", "json", "jsonl"}

// source is a file whose format is known.
type source struct {
	*rowfile.File
	format  string
	table   *rowfile.Table // nil for JSON
	columns *columns
	// apostrophes is true if each text starts with an apostrophe, as in Auth0's CSV.
	apostrophes bool
	realm       *realm // set for Keycloak
	dump        *dump  // set for Django's dumpdata
	// remarks are printed before the import starts.
	remarks []string
}

func (s *source) rows(use func(rowfile.Row) error) error {
	if s.table != nil {
		return s.CSV(*s.table, func(row rowfile.Row) error {
			for i := 0; s.apostrophes && i < len(row.Values); i++ {
				row.Values[i] = strings.TrimPrefix(row.Values[i], "'")
			}
			return use(row)
		})
	}
	return s.JSON(func(row rowfile.Row) error {
		wanted := true
		switch i := slices.Index(row.Names, "fields"); {
		case s.dump != nil:
			row, wanted = s.dump.userRow(row, s.columns)
		case s.realm != nil && isRealm(row):
			if wanted = false; gjson.Get(row.JSON, "realm").Str == s.realm.name {
				return row.Within("users", use)
			}
		case i >= 0 && slices.Contains(row.Names, "pk"):
			row = row.Spread(i)
		}
		if !wanted {
			return nil
		}
		return use(row)
	})
}

func detect(file *rowfile.File, o options) (*source, error) {
	columns, err := newColumns(o.maps)
	if err != nil {
		return nil, err
	}
	s := &source{File: file, format: o.format, columns: columns}
	if o.format == "json" || o.format == "jsonl" || o.format != "csv" && file.IsJSON() {
		err = s.detectJSON(o)
	} else {
		err = s.detectCSV(o)
	}
	switch {
	case err != nil:
	case s.table != nil && (s.format == "latchkey" || s.format == "keycloak"):
		err = fmt.Errorf("it is not JSON, which the format %s requires", s.format)
	case o.realm != "" && s.format != "keycloak":
		err = errors.New("it is not a Keycloak export, so --realm does not apply")
	case s.format == "keycloak" && s.realm == nil: // A bare list of users.
		s.realm = newRealm(gjson.Result{})
	}
	columns.follow(dialects[s.format])
	return s, err
}

var errEnough = errors.New("enough")

func (s *source) detectJSON(o options) error {
	err := s.JSON(func(row rowfile.Row) error {
		if s.format = cmp.Or(s.format, formatOf(row)); s.format != "" {
			return errEnough
		}
		return nil
	})
	if err != nil && !errors.Is(err, errEnough) {
		return err
	}
	switch err = nil; s.format {
	case "", "keycloak": // Its users may give nothing away.
		err = s.readRealm(o)
	case "django", "json", "jsonl":
		if err = s.readDump(); s.dump != nil {
			s.format = "django"
		}
	}
	s.format = cmp.Or(s.format, "json")
	return err
}

func (s *source) detectCSV(o options) error {
	openings := s.Openings()
	if s.table = s.header(openings, o); s.table != nil {
		s.format = cmp.Or(s.format, formatOf(rowfile.Row{Names: s.table.Names}), "csv")
		return cmp.Or(s.CheckNotOtherText(s.table.Skip), checkHeader(*s.table, s.columns), s.findApostrophes())
	}
	if s.table = firebaseTable(openings, s.format); s.table != nil {
		s.format = "firebase"
		return s.CheckNotOtherText(1)
	}
	return cmp.Or(s.CheckNotOtherText(0), errors.New("no header with an email column is in its first 50 lines; add one, or name the column with --map 'COLUMN=email'"))
}

// header skips any title, and finds the first line that names an email column and another known
// column, or else the first that names an email column. A line that could be a comment is tried last.
func (s *source) header(openings []rowfile.Table, o options) *rowfile.Table {
	isComment := func(t rowfile.Table) bool { return len(t.Names[0]) > 1 && t.Names[0][0] == '#' }
	candidates := slices.Concat(slices.DeleteFunc(slices.Clone(openings), isComment), openings)
	for _, wanted := range []int{2, 1} {
		for _, t := range candidates {
			known := map[field]bool{}
			for _, name := range t.Names {
				known[s.columns.find(name).field] = true
			}
			named := known[fieldEmail] || known[fieldAddresses] || known[fieldVerifiedList] || known[fieldUsername] && (known[fieldHash] || o.emailDomain != "")
			if delete(known, ""); named && len(known) >= wanted && (wanted > 1 || widest(openings, t)) {
				return &t
			}
		}
	}
	return nil
}

// findApostrophes looks at many rows, since a single email address could really start with an apostrophe.
func (s *source) findApostrophes() error {
	var with, all int
	err := s.CSV(*s.table, func(row rowfile.Row) error {
		for i, name := range row.Names {
			if f := s.columns.find(name).field; (f == fieldEmail || f == fieldUsername) && ident.IsEmail(row.Values[i]) {
				if all++; strings.HasPrefix(row.Values[i], "'") {
					with++
				}
			}
		}
		if with < all || all >= 100 {
			return errEnough
		}
		return nil
	})
	if s.apostrophes = with > 0 && with == all; s.apostrophes {
		s.remarks = append(s.remarks, "An apostrophe stands before each text, as in Auth0's CSV, and is dropped")
	}
	if errors.Is(err, errEnough) {
		return nil
	}
	return err
}

// widest reports whether no other delimiter cuts the same line into more cells.
func widest(openings []rowfile.Table, t rowfile.Table) bool {
	return !slices.ContainsFunc(openings, func(other rowfile.Table) bool { return other.Skip == t.Skip && len(other.Names) > len(t.Names) })
}

func checkHeader(t rowfile.Table, c *columns) error {
	seen := map[string]bool{}
	for _, name := range t.Names {
		if seen[simplify(name)] && c.find(name).field != "" {
			return fmt.Errorf("its header, in line %d, has the column %q twice; rename one", t.Skip, name)
		}
		seen[simplify(name)] = true
	}
	return nil
}

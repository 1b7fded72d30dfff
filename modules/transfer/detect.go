package transfer

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/tidwall/gjson"

	"github.com/latchkey/latchkey/modules/transfer/internal/rowfile"
)

// The values of --format. The last three are any table, in that syntax.
var formatNames = []string{"keycloak", "auth0", "firebase", "supabase", "latchkey", "csv", "json", "jsonl"}

// source is a file whose format is known.
type source struct {
	*rowfile.File
	format  string
	table   *rowfile.Table // nil for JSON
	columns *columns
}

func (s *source) rows(use func(rowfile.Row) error) error {
	if s.table != nil {
		return s.CSV(*s.table, use)
	}
	return s.JSON(func(row rowfile.Row) error {
		// Django's dumpdata has the id as pk, and the rest under fields.
		if i := slices.Index(row.Names, "fields"); i >= 0 && slices.Contains(row.Names, "pk") {
			row = row.Spread(i)
		}
		return use(row)
	})
}

// telltales are the columns that only one format has.
var telltales = map[string]string{
	"latchkeyexport": "latchkey",
	"credentials":    "keycloak", "createdtimestamp": "keycloak", "realmroles": "keycloak", "federatedidentities": "keycloak",
	"localid":            "firebase",
	"custompasswordhash": "auth0", "mfafactors": "auth0", "connection": "auth0", "passwordsetdate": "auth0", "usermetadata": "auth0",
	"rawusermetadata": "supabase", "rawappmetadata": "supabase", "emailconfirmedat": "supabase", "aud": "supabase",
}

func detect(file *rowfile.File, o options) (*source, error) {
	columns, err := newColumns(o.maps)
	if err != nil {
		return nil, err
	}
	s := &source{File: file, format: o.format, columns: columns}
	if o.format == "json" || o.format == "jsonl" || o.format != "csv" && file.IsJSON() {
		err = s.detectJSON()
	} else {
		err = s.detectCSV()
	}
	if err == nil && s.table != nil && (s.format == "latchkey" || s.format == "keycloak") {
		err = fmt.Errorf("it is not JSON, as the format %s is", s.format)
	}
	columns.leave(peculiarities[s.format].columns)
	clear(columns.seen)
	return s, err
}

func (s *source) recognise(names []string) {
	for _, name := range names {
		if format := telltales[simplify(name)]; s.table == nil || format == "supabase" {
			s.format = cmp.Or(s.format, format)
		}
	}
}

func (s *source) detectJSON() error {
	enough := errors.New("enough")
	err := s.JSON(func(row rowfile.Row) error {
		switch {
		case slices.Contains(row.Names, "realm") && !slices.Contains(row.Names, "email"):
			return errors.New("it holds Keycloak realms and no list of users; export one realm at a time, with its users")
		case s.format == "" && gjson.Get(row.JSON, "_*.$oid").Exists() && slices.Contains(row.Names, "passwordHash"):
			s.format = "auth0"
		}
		if s.recognise(row.Names); s.format != "" {
			return enough
		}
		return nil
	})
	if s.format = cmp.Or(s.format, "json"); errors.Is(err, enough) {
		return nil
	}
	return err
}

// detectCSV looks for the header below any title: the first line that names an
// address and another known column, or else the first that names an address.
func (s *source) detectCSV() error {
	openings := s.Openings()
	for _, wanted := range []int{2, 1} {
		for _, t := range openings {
			known := map[field]bool{}
			for _, name := range t.Names {
				known[s.columns.bySimpleName[simplify(name)].field] = true
			}
			if delete(known, ""); (known[fieldEmail] || known[fieldUsername] && known[fieldHash]) && len(known) >= wanted && (wanted > 1 || widest(openings, t)) {
				s.table = &t
				s.recognise(t.Names)
				s.format = cmp.Or(s.format, "csv")
				return checkHeader(t, s.columns)
			}
		}
	}
	if s.table = firebaseTable(openings, s.format); s.table != nil {
		s.format = "firebase"
		return nil
	}
	return errors.New("no header with an email column is in its first 50 lines; add one, or name the column with --map 'COLUMN=email'")
}

// widest reports whether no other delimiter cuts the same line into more cells.
func widest(openings []rowfile.Table, t rowfile.Table) bool {
	return !slices.ContainsFunc(openings, func(other rowfile.Table) bool { return other.Skip == t.Skip && len(other.Names) > len(t.Names) })
}

func checkHeader(t rowfile.Table, c *columns) error {
	seen := map[string]bool{}
	for _, name := range t.Names {
		if seen[simplify(name)] && c.targetOf(name).field != "" {
			return fmt.Errorf("its header, in line %d, has the column %q twice; rename one", t.Skip, name)
		}
		seen[simplify(name)] = true
	}
	return nil
}

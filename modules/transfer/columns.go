package transfer

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// simplify makes "E-mail Address", "email_address", "email.address" and "emailAddress" one name.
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
	// named is true if the operator or the format has said what the column is. mapped is true if the operator has.
	named, mapped bool
	// suspicion is for a column that is not read.
	suspicion suspicion
}

// columns finds the target of each column's name. A member of an object is a column too, named by its path.
type columns struct {
	bySimpleName map[string]target
	mapped       []string // the columns that --map names
	known        map[string]target

	// These record what the file has contained so far.
	fields       map[field]bool
	unread, used map[string]bool
}

func newColumns(mappings []string) (*columns, error) {
	c := &columns{bySimpleName: map[string]target{}, known: map[string]target{}, fields: map[field]bool{}, unread: map[string]bool{}, used: map[string]bool{}}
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
		t := target{field: usual[simplify(name)].field, key: key, named: true, mapped: true}
		if at < 1 || t.field == "" && !slices.Contains([]string{"", "ignore"}, simplify(name)) || key != "" && !t.field.isObject() {
			return nil, fmt.Errorf("--map takes column=field, not %q; the fields are %s, metadata.KEY and app_metadata.KEY, and ignore leaves a column out",
				mapping, strings.Trim(fmt.Sprint(slices.Sorted(maps.Keys(usualNames))), "[]"))
		}
		c.bySimpleName[simplify(mapping[:at])], c.mapped = t, append(c.mapped, mapping[:at])
	}
	return c, nil
}

func (f field) isObject() bool { return f == fieldMetadata || f == fieldAppMetadata }

// follow applies a format's own column names, unless --map overrides them.
func (c *columns) follow(d dialect) {
	set := func(name string, t target) {
		if !c.isMapped(name) {
			c.bySimpleName[simplify(name)] = t
		}
	}
	for name := range strings.FieldsSeq(d.handled) {
		set(name, target{named: true})
	}
	for name, f := range d.columns {
		set(name, target{field: f, rank: 1})
	}
	clear(c.known)
}

func (c *columns) isMapped(name string) bool { return c.bySimpleName[simplify(name)].mapped }

// A JSON file can have any number of names.
const maxColumns = 1000

func (c *columns) targetOf(name string) target {
	t, known := c.known[name]
	if !known {
		if t = c.find(name); len(c.known) < 10*maxColumns {
			c.known[name] = t
		}
	}
	return t
}

// nestedRank puts the members of a profile after the columns beside it.
const nestedRank = 100

func (c *columns) find(name string) target {
	t := c.bySimpleName[simplify(name)]
	if t.field != "" || t.named {
		return t
	}
	if parent, rest, nested := strings.Cut(name, "."); nested {
		switch holder := c.bySimpleName[simplify(parent)]; {
		case holder.mapped && holder.field == "":
			return target{named: true}
		case holder.field.isObject(): // Auth0's CSV has a column for each member.
			return target{field: holder.field, key: rest, suspicion: c.suspectInMetadata(rest)}
		case slices.Contains(profiles, simplify(parent)):
			if inner := c.find(rest); inner.field != "" && !inner.mapped && !slices.Contains(notInProfiles, inner.field) {
				return target{field: inner.field, rank: inner.rank + nestedRank}
			}
		}
	}
	if strings.HasSuffix(simplify(name), simplify(string(fieldAccountControl))) { // It means one thing wherever it stands.
		return target{field: fieldAccountControl}
	}
	return target{suspicion: suspect(name)}
}

// suspectInMetadata is narrower than suspect, since metadata holds all sorts of things and is imported anyway.
func (c *columns) suspectInMetadata(path string) suspicion {
	name := simplify(columnOf(path))
	switch c.bySimpleName[name].field {
	case fieldStatus:
		return suspicion{about: access, when: whenWord}
	case fieldVerified:
		return suspicion{about: verification, when: whenFalse}
	case fieldDisabled, fieldDeleted, fieldBannedUntil:
		return suspicion{about: access, when: whenSet}
	case fieldMFA:
		return suspicion{about: secondFactor, when: whenSet}
	}
	if admitName.MatchString(name) {
		return suspicion{about: access, when: whenFalse}
	}
	return suspicion{}
}

var listIndex = regexp.MustCompile(`\.\d+(\.|$)`)

// columnOf returns the path of the list that contains a member, which is what the operator can name in --map.
func columnOf(path string) string {
	if !strings.Contains(path, ".") {
		return path
	}
	return listIndex.Split(path, 2)[0]
}

func (c *columns) has(fields ...field) bool {
	return slices.ContainsFunc(fields, func(f field) bool { return c.fields[f] })
}

func (c *columns) checkMapped() error {
	for _, wanted := range c.mapped {
		if !c.used[simplify(wanted)] {
			others := slices.DeleteFunc(slices.Sorted(maps.Keys(c.known)), func(name string) bool { return name == wanted })
			return fmt.Errorf("--map names the column %q, and it has only %.250s", wanted, strings.Join(others, ", "))
		}
	}
	return nil
}

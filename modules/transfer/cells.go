package transfer

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/latchkey/latchkey/modules/transfer/internal/rowfile"
)

// cell is a value, with the name that the file has for it.
type cell struct {
	column, text string
	target
}

// cells holds what a row has for each field, the best first.
type cells map[field][]cell

func (c cells) best(f field) cell {
	if len(c[f]) == 0 {
		return cell{column: string(f)}
	}
	return c[f][0]
}

// reading is a row that is being converted to cells.
type reading struct {
	*columns
	cells cells
	// doubts are the cells that no field takes, and that may restrict the account.
	doubts []cell
	// unreadable is why the row is refused, if it is.
	unreadable error
}

// place is what a value lies within.
type place int

const (
	inRow      place = iota // or in an object that is not read
	inMetadata              // which comes along whole
	inSettled               // where only --map reaches
)

// nulls are what databases, data frames and spreadsheets write for nothing.
var nulls = []string{"NULL", "null", `\N`, "NaN", "NaT", "<NA>", "#N/A", "N/A"}

func (c *columns) read(row rowfile.Row) reading {
	r := reading{columns: c, cells: make(cells, len(row.Names))}
	for i, name := range row.Names {
		text := row.Values[i]
		if row.JSON == "" && slices.Contains(nulls, text) {
			text = ""
		}
		r.visit(name, text, inRow)
	}
	return r
}

func isNested(text string) bool { return strings.HasPrefix(text, "{") || strings.HasPrefix(text, "[") }

func (r *reading) visit(name, text string, in place) {
	if isNested(text) {
		if err := rowfile.CheckDepth(text); err != nil {
			r.unreadable = fmt.Errorf("in %.100s, %w", name, err)
			return
		}
	}
	t, text := r.targetOf(name), unwrap(text)
	nested := isNested(text) && gjson.Valid(text)
	within := inSettled
	switch {
	case t.mapped:
		r.used[simplify(name)] = true
		r.keep(cell{name, text, t})
	case in == inSettled, t.named:
	case in == inMetadata:
		if _, path, _ := strings.Cut(name, "."); !nested {
			r.doubt(cell{name, text, target{suspicion: r.suspectInMetadata(path)}})
		}
		within = inMetadata
	case nested && (t.field == "" || text[0] == '{' && (t.field == fieldEmail || t.field == fieldName)):
		within = inRow
	case t.field != "":
		r.keep(cell{name, text, t})
		r.doubt(cell{name, text, t})
	default:
		if len(r.unread) < maxColumns && name != "" {
			r.unread[columnOf(name)] = true
		}
		if slices.Contains(shuttingValues, strings.ToLower(text)) && t.suspicion.about != access {
			t.suspicion = suspicion{about: access, when: whenSet}
		}
		r.doubt(cell{name, text, t})
	}
	if in == inRow && t.field.isObject() && t.key == "" {
		within = inMetadata
	}
	if nested && (within != inSettled || len(r.mapped) > 0) {
		r.descend(name, gjson.Parse(text), within)
	}
}

// maxPath keeps a long name from being copied for each of its members.
const maxPath = 300

func (r *reading) descend(path string, parent gjson.Result, in place) {
	path, i := path[max(len(path)-maxPath, 0):], 0
	for key, value := range parent.ForEach {
		name := key.Str
		if parent.IsArray() {
			name, i = strconv.Itoa(i), i+1
			// Cognito, WordPress and others keep attributes as a list of names and values.
			if label := member(value, "metakey"); label.Str != "" {
				name, value = label.Str, member(value, "metavalue")
			} else if label := member(value, "name", "key"); label.Str != "" && member(value, "value").Exists() && len(value.Map()) == 2 {
				name, value = label.Str, member(value, "value")
			}
		}
		r.visit(path+"."+name, rowfile.Cell(value), in)
	}
}

// member returns the first of names that an object has, however it spells it.
func member(object gjson.Result, names ...string) (found gjson.Result) {
	if !object.IsObject() {
		return found
	}
	rank := len(names)
	for key, value := range object.ForEach {
		if at := slices.Index(names[:rank], simplify(key.Str)); at >= 0 && value.Type != gjson.Null {
			found, rank = value, at
		}
	}
	return found
}

func (r *reading) doubt(c cell) {
	if c.suspicion != (suspicion{}) {
		r.doubts = append(r.doubts, c)
	}
}

// listFields take a JSON list as it is. For the others, a list of one value is that value.
var listFields = []field{fieldRoles, fieldIdentities, fieldAddresses, fieldVerifiedList, fieldUnverifiedList, fieldMFA, fieldMetadata, fieldAppMetadata}

func (r *reading) keep(c cell) {
	if c.field == "" {
		return
	}
	if r.fields[c.field] = true; strings.HasPrefix(c.text, "[") && !slices.Contains(listFields, c.field) && gjson.Valid(c.text) {
		if list := gjson.Parse(c.text).Array(); len(list) == 1 {
			c.text = rowfile.Cell(list[0])
		}
	}
	if c.field == fieldHash && strings.HasPrefix(c.text, "{") && gjson.Valid(c.text) { // As in {"type": "bcrypt", "value": ...}.
		if object := gjson.Parse(c.text); !member(object, "salt").Exists() {
			c.text = cmp.Or(member(object, "value", "hash").Str, c.text)
		}
	}
	// An empty "active" may mean false, so it is kept and the operator is asked about it.
	if c.text != "" || c.field == fieldActive {
		at, _ := slices.BinarySearchFunc(r.cells[c.field], c.rank+1, func(held cell, rank int) int { return cmp.Compare(held.rank, rank) })
		r.cells[c.field] = slices.Insert(r.cells[c.field], at, c)
	}
}

var mongoValue = regexp.MustCompile(`^\{\s*"\$(oid|date|numberLong|numberInt)"`)

// unwrap takes a value out of MongoDB's {"$oid": ...}, and from behind the
// apostrophe that keeps a spreadsheet from running it.
func unwrap(text string) string {
	for i := 0; i < 2 && strings.HasPrefix(text, "{") && mongoValue.MatchString(text); i++ { // A $date holds a $numberLong.
		text = gjson.Get(text, "*").String()
	}
	if rest, guarded := strings.CutPrefix(text, "'"); guarded && runsAsFormula(rest) {
		return rest
	}
	return text
}

// valueOf returns a row's raw value for a column that a format handles itself. It is empty if --map names the column.
func (c *columns) valueOf(row rowfile.Row, simpleName string) string {
	for i, name := range row.Names {
		if simplify(name) == simpleName && !c.isMapped(name) && rowfile.CheckDepth(row.Values[i]) == nil && !slices.Contains(nulls, row.Values[i]) {
			return row.Values[i]
		}
	}
	return ""
}

package transfer

import (
	"cmp"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"github.com/latchkey/latchkey/internal/program"
	"github.com/latchkey/latchkey/modules/transfer/internal/rowfile"
)

// realm is what a Keycloak export holds beside its users.
type realm struct {
	name     string
	disabled bool
	// verifiesEmail is true if users must have a verified email address. passwordLife is 0 if passwords do not expire.
	verifiesEmail bool
	passwordLife  time.Duration
	// demand is the sign-in flow's requirement for second factors, or zero in a binary that cannot enforce it.
	demand demand
	// federated counts the users whose accounts are in another store.
	federated int
	// composites holds the roles that each role includes. groups holds the roles of each group and its parents, by the group's path.
	composites map[realmRole][]realmRole
	groups     map[string][]realmRole
	// defaultRole is the composite that every user gets.
	defaultRole string
	clients     []gjson.Result
	// stopped holds the ids of the clients whose service accounts are disabled.
	stopped map[string]bool
	// sawEveryAccount is true once stopped also covers the export's other files.
	sawEveryAccount bool
	// lostRoles and lostGroups are held by users, but are not imported.
	lostRoles, lostGroups map[string]bool
}

// realmRole is a role of the realm, or of one of its clients.
type realmRole struct{ client, name string }

var realmMembers = []string{
	"realm", "enabled", "roles", "groups", "defaultRole", "defaultRoles", "clients", "applications", "oauthClients", "identityProviders", "components",
	"browserFlow", "authenticationFlows", "authenticatorConfig", "verifyEmail", "passwordPolicy", "federatedUsers.#",
}

// isRealm distinguishes a realm from a user who has a column named realm.
func isRealm(row rowfile.Row) bool {
	return row.JSON != "" && slices.Contains(row.Names, "realm") && !slices.Contains(row.Names, "email") && !slices.Contains(row.Names, "username")
}

// realmsIn returns the realms of a file by their names. One that has no list of users, or is among several, reads as a row.
func realmsIn(file *rowfile.File, mayBeRows bool) (map[string]gjson.Result, error) {
	realms := map[string]gjson.Result{}
	envelope, err := file.Envelope(realmMembers...)
	if name := gjson.Get(envelope, "realm").Str; name != "" {
		realms[name] = gjson.Parse(envelope)
	}
	if envelope != "" || err != nil || !mayBeRows {
		return realms, err
	}
	return realms, file.JSON(func(row rowfile.Row) error {
		if isRealm(row) {
			realms[gjson.Get(row.JSON, "realm").Str] = gjson.Parse(row.JSON)
		}
		return nil
	})
}

func (s *source) readRealm(o options) error {
	realms, err := realmsIn(s.File, s.format == "keycloak")
	if err != nil {
		return err
	}
	names := slices.Sorted(maps.Keys(realms))
	chosen := names
	if o.realm != "" {
		chosen = slices.DeleteFunc(slices.Clone(names), func(name string) bool { return name != o.realm })
	} else if len(names) > 1 { // The realm master holds Keycloak's own administrators.
		chosen = slices.DeleteFunc(slices.Clone(names), func(name string) bool { return name == "master" })
	}
	switch {
	case len(names) == 0 && o.realm == "":
		return nil
	case len(chosen) != 1:
		return fmt.Errorf("it holds %s (%.300s); choose one with --realm, and import each into a tenant of its own", program.Count(len(names), "Keycloak realm"), strings.Join(names, ", "))
	case len(names) > 1:
		s.remarks = append(s.remarks, fmt.Sprintf("Of its realms, %.70s is read; --realm chooses another", chosen[0]))
	}
	described := realms[chosen[0]]
	if !described.Get("roles").Exists() && !described.Get("clients").Exists() && !described.Get("groups").Exists() {
		if described, err = s.realmBeside(o, chosen[0], described); err != nil {
			return err
		}
	}
	s.realm, s.format = newRealm(described), "keycloak"
	s.remarkOn(described, o.requiresFactors)
	return nil
}

// realmBeside reads the realm's own file, if Keycloak wrote its users to separate files.
func (s *source) realmBeside(o options, name string, alone gjson.Result) (gjson.Result, error) {
	base := filepath.Base(o.path)
	if !strings.HasPrefix(base, name+"-users-") {
		return alone, nil
	}
	path := filepath.Join(filepath.Dir(o.path), name+"-realm.json")
	file, done, err := openFile(path, nil, o.encoding)
	if err != nil {
		return alone, fmt.Errorf("its roles and groups are in %s, which cannot be read: %w; put it there, or rename this file to go on without them", path, err)
	}
	defer done()
	realms, err := realmsIn(file, true)
	if !realms[name].Exists() {
		return alone, fmt.Errorf("%s: %w", path, cmp.Or(err, fmt.Errorf("it is not the realm %.70q", name)))
	}
	s.remarks = append(s.remarks, "Roles, groups and clients are read from "+path)
	return realms[name], nil
}

// flag reads a boolean member, or returns Keycloak's default for it.
func flag(object gjson.Result, name string, usual bool) bool {
	if value := object.Get(name); value.Type != gjson.Null {
		return value.Bool()
	}
	return usual
}

func textsOf(list gjson.Result) (texts []string) {
	for _, item := range list.Array() {
		if item.Str != "" {
			texts = append(texts, item.Str)
		}
	}
	return texts
}

// rolesFrom reads a list of the realm's roles, and an object that has a list for each client.
func rolesFrom(ofRealm, ofClients gjson.Result) (roles []realmRole) {
	for _, name := range textsOf(ofRealm) {
		roles = append(roles, realmRole{name: name})
	}
	for client, list := range ofClients.ForEach {
		for _, name := range textsOf(list) {
			roles = append(roles, realmRole{client.Str, name})
		}
	}
	return roles
}

func ofClients(roles gjson.Result) gjson.Result { return member(roles, "client", "application") }

func newRealm(described gjson.Result) *realm {
	r := &realm{
		name: described.Get("realm").Str, disabled: !flag(described, "enabled", true), stopped: map[string]bool{},
		verifiesEmail: flag(described, "verifyEmail", false), passwordLife: passwordLifeOf(described),
		federated: int(described.Get(`federatedUsers\.#`).Int() + described.Get("federatedUsers.#").Int()),
		// Keycloak still reads the two lists of its first versions.
		clients:    slices.Concat(described.Get("clients").Array(), described.Get("applications").Array(), described.Get("oauthClients").Array()),
		composites: map[realmRole][]realmRole{}, groups: map[string][]realmRole{}, lostRoles: map[string]bool{}, lostGroups: map[string]bool{},
	}
	define := func(client string, list gjson.Result) {
		for _, role := range list.Array() {
			key := realmRole{client, role.Get("name").Str}
			r.composites[key] = append(r.composites[key], rolesFrom(role.Get("composites.realm"), ofClients(role.Get("composites")))...)
		}
	}
	define("", described.Get("roles.realm"))
	define("", described.Get("defaultRole"))
	for client, list := range ofClients(described.Get("roles")).ForEach {
		define(client.Str, list)
	}
	r.defaultRole = cmp.Or(described.Get("defaultRole.name").Str, "default-roles-"+strings.ToLower(r.name))
	// Before version 13, the defaults were a list.
	key := realmRole{name: r.defaultRole}
	r.composites[key] = append(r.composites[key], rolesFrom(described.Get("defaultRoles"), gjson.Result{})...)
	r.addGroups("", nil, described.Get("groups"))
	return r
}

func (r *realm) addGroups(parent string, inherited []realmRole, list gjson.Result) {
	for _, group := range list.Array() {
		path := cmp.Or(group.Get("path").Str, parent+"/"+group.Get("name").Str)
		roles := slices.Concat(inherited, rolesFrom(group.Get("realmRoles"), group.Get("clientRoles")))
		r.groups[strings.TrimPrefix(path, "/")] = roles
		r.addGroups(path, roles, group.Get("subGroups"))
	}
}

// effective returns roles, the roles of the groups, and every role that they include. Composites may form a cycle.
func (r *realm) effective(roles []realmRole, groups []string) []realmRole {
	for _, path := range groups {
		given, known := r.groups[strings.TrimPrefix(path, "/")]
		if roles = append(roles, given...); !known && len(r.lostGroups) < maxColumns {
			r.lostGroups[path] = true
		}
	}
	var all []realmRole
	for seen := map[realmRole]bool{}; len(roles) > 0; roles = roles[1:] {
		if role := roles[0]; !seen[role] {
			seen[role], all, roles = true, append(all, role), append(roles, r.composites[role]...)
		}
	}
	return all
}

// isBuiltIn is true for the roles that every Keycloak user holds, which mean nothing elsewhere.
func (r *realm) isBuiltIn(role realmRole) bool {
	if role.client != "" {
		return role.client == "account" || role.client == "broker"
	}
	return role.name == r.defaultRole || strings.HasPrefix(role.name, "default-roles-") || role.name == "offline_access" || role.name == "uma_authorization"
}

// losses lists the roles and groups of the realm's users that were not imported.
func (r *realm) losses() (said []string) {
	if len(r.lostRoles) > 0 {
		said = append(said, fmt.Sprintf("Clients' roles are not imported, unless --role CLIENT/ROLE=KEY names them: %.1000s", strings.Join(slices.Sorted(maps.Keys(r.lostRoles)), ", ")))
	}
	if len(r.lostGroups) > 0 {
		said = append(said, fmt.Sprintf("The file does not describe these groups, so their members get no roles through them: %.1000s", strings.Join(slices.Sorted(maps.Keys(r.lostGroups)), ", ")))
	}
	return said
}

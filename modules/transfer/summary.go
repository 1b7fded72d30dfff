package transfer

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/latchkey/latchkey/internal/ident"
	"github.com/latchkey/latchkey/internal/portable"
	"github.com/latchkey/latchkey/internal/program"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/rbac"
	"github.com/latchkey/latchkey/modules/user"
)

// tally counts what the operator should know of the users who were added.
type tally struct {
	admins, lostConsents, noPassword, noEmail, mustChange, shut, notVerified, needFactor int
	// These are about the default tenant.
	inDefault, activeAdmin, adminWithoutPassword, tookAdminName bool
}

func (t *tally) include(e entry) {
	admin, active := slices.ContainsFunc(e.Roles, holds(rbac.AdminRole)), e.Status == string(user.Active)
	noPassword := e.PasswordHash == "" && e.plain == ""
	increase := func(counter *int, counts bool) {
		if counts {
			*counter++
		}
	}
	increase(&t.admins, admin)
	increase(&t.noPassword, noPassword)
	increase(&t.noEmail, e.NoEmail)
	increase(&t.mustChange, e.MustChangePassword)
	increase(&t.needFactor, e.NeedsFactor)
	increase(&t.shut, !active)
	increase(&t.notVerified, e.EmailVerifiedAt == nil && !e.NoEmail)
	if t.lostConsents += e.LostConsents; e.TenantID == kit.DefaultTenant {
		t.inDefault, t.activeAdmin = true, t.activeAdmin || admin && active && !noPassword
		t.adminWithoutPassword = t.adminWithoutPassword || admin && active && noPassword
		t.tookAdminName = t.tookAdminName || ident.Key(e.Username) == portable.FirstAdminName || ident.Key(e.Email) == portable.FirstAdminEmail
	}
}

// introduce reports how a file from another system will be read.
func (r *run) introduce(saysVerified bool) {
	dialect := dialects[r.source.format]
	r.say("Reading %s as %s", r.file, r.source.format)
	for _, text := range slices.Concat([]string{r.Guess, dialect.caveat}, r.remarks) {
		if text != "" {
			r.say("%s", text)
		}
	}
	if saysVerified && (r.verified || r.unverified) {
		r.say("The file says which email addresses are verified, so --verified and --unverified are ignored")
	}
	if len(r.columns.unread) > 0 {
		r.say("Not imported, unless --map names a field for them: %.1000s", strings.Join(slices.Sorted(maps.Keys(r.columns.unread)), ", "))
	}
	if r.serial > 0 && !r.columns.has(fieldHash) && dialect.read == nil {
		r.say("No column holds password hashes, so these users have no passwords")
	}
}

// summarise comes before the last line of the report.
func (r *run) summarise(ctx context.Context) error {
	r.summariseRoles()
	if r.lostConsents > 0 {
		r.say("Left out %s to clients that did not come along; those users will be asked again", program.Count(r.lostConsents, "consent"))
	}
	for _, line := range []struct {
		users int
		text  string
	}{
		{r.noPassword, "With no password: %s. They need a reset link or another way to sign in"},
		{r.noEmail, "With no email address: %s. They sign in by username or provider, and get no mail"},
		{r.mustChange, "Required to change their password: %s"},
		{r.notVerified, "With an email address that is not verified: %s"},
		{r.shut, "Inactive or suspended, as in the file: %s"},
	} {
		if line.users > 0 {
			r.say(line.text, program.Count(line.users, "user"))
		}
	}
	return r.checkAdministrator(ctx)
}

func (r *run) summariseRoles() {
	if len(r.madeRoles) > 0 {
		r.say("New roles, with no permissions yet: %.500s", strings.Join(r.madeRoles, ", "))
	}
	for _, name := range slices.Sorted(maps.Keys(r.naming.apart)) {
		key := r.naming.apart[name]
		r.say("The file's role %.100q is kept apart from %s, which administers Latchkey; --role %s would join them", name, key, quoted(name+"="+key))
	}
	for _, key := range slices.Sorted(maps.Keys(r.widened)) {
		name := r.naming.written[key]
		r.print(r.problems, "Warning: the file gives the role %.100q only to some users. It is a default role here, so it also goes to %s with no role; --role %s keeps the two apart",
			name, program.Count(r.widened[key], "user"), quoted(name+"="+keyOf(apartPrefix+key)))
	}
	if r.source.realm != nil {
		for _, text := range r.source.realm.losses() {
			r.say("%s", text)
		}
	}
	if r.admins > 0 && !r.isNative() {
		r.say("The role admin, which may do everything, goes to %s", program.Count(r.admins, "user"))
	}
	if keys := r.naming.powerful(); len(keys) > 0 {
		r.say("The file also gives these roles, which have some of Latchkey's own permissions: %.500s", strings.Join(keys, ", "))
	}
}

func (r *run) checkAdministrator(ctx context.Context) error {
	if !r.inDefault || r.activeAdmin {
		return nil
	}
	return r.m.Params().Database.Read(ctx, kit.DefaultTenant, func(tx *database.Tx) error {
		exists, coming, err := r.m.Params().Users.Administrator(tx)
		lack, why := "there is no administrator", ""
		if r.tookAdminName {
			why = ", because an imported user has the name admin or the email address admin@localhost"
		}
		if r.adminWithoutPassword {
			lack = "no administrator of this file has a password"
		}
		// Once the import is stored, its own administrators exist.
		if err == nil && (!exists || r.adminWithoutPassword && r.tookAdminName) && (!coming || r.tookAdminName || r.isNative()) {
			r.print(r.problems, "Warning: %s, and the server will not make an administrator%s. Run: %s user create --email you@example.com --role admin", lack, why, program.Invocation())
		}
		return err
	})
}

// Package invitation lets a tenant's administrators invite people by email. It adds the invitation routes, the page on
// which an invitee accepts, a console area and the command "user invite".
//
// app.Modules includes it and core.Modules does not. It needs the jobs and mailer modules, and a page for its links to
// open: either the pages module, or your own page in invitation.url. Its settings are under invitation.
//
//	core.Main(
//		core.Modules(sqlite.Driver()),
//		jobs.Module("jobs"), mailer.Module("mailer"), pages.Module("pages"),
//		invitation.Module("invitation"),
//	)
//
// Start with [Module]. It publishes the events [Created], [Resent], [Revoked] and [Accepted].
//
// An invitation stores an email address, roles, and the keyed hash of a token that appears only in the email. It has no
// authority of its own. When it is accepted, the module checks under the tenant's lock that the inviter could still
// send it, with the roles as they are then. If not, the invitation is void and grants nothing.
//
// The token shows only that its holder can read the email. What else the invitee needs depends on who has the email
// address:
//
//   - If no account has it, they choose a password, and a verified user is created.
//   - If a stranger may have created the account, they choose a password and take it over, as with a password reset.
//   - For any other account, they sign in to it as usual, with every factor.
//
// The invitation for a tenant's first administrator is stored in the default tenant, where its inviter is. Resetting
// the inviter's access can then revoke it without entering another tenant. Work that needs both tenants' locks takes
// the default tenant's last.
package invitation

common.cancel: Cancel
common.any: Any
common.choose: Choose
common.never: never
common.go_to_sign_in: Go to sign-in
common.sign_out: Sign out
common.continue: Continue
common.password: Password
common.remember: Keep me signed in
common.sign_in: Sign in
common.or: or
common.username: Username
common.email: Email address
common.new_password: New password
common.back_to_sign_in: Back to sign-in
common.name: Name
common.person_name: "Name"
common.delete: Delete

pages.reveal.show: Show password
pages.reveal.hide: Hide password
# Screen readers say these two.
pages.reveal.visible: Your password is visible.
pages.reveal.hidden: Your password is hidden.
pages.copy.button: Copy
pages.copy.done: Copied
pages.copy.failed: Couldn't copy. Select the text and copy it manually.

pages.delete.heading: Delete your account
pages.delete.summary: This permanently deletes your account and its data.
pages.delete.start: Delete account
pages.delete.title: Delete your account?
pages.delete.text: The account for {{.Email}} will be permanently deleted. This cannot be undone.
pages.delete.button: Delete my account
pages.delete.done: Your account has been deleted.

pages.device.unknown: Unknown device
pages.device.access_key: "Access key: {{.Device}}"
pages.device.application: "{{.Name}}, from {{.Device}}"
pages.device.impersonator: An administrator, signed in as you
pages.device.current: This device
pages.device.signed_in: Signed in {{.When}}

pages.devices.end_all.button: Sign out everywhere
pages.devices.end_others.heading: Other devices
pages.devices.end_others.text: After you change how you sign in, you can sign out on all your other devices.
pages.devices.end_others.button: Sign out other devices
pages.devices.end_others.done: Your other devices have been signed out.
pages.devices.heading: Where you are signed in
pages.devices.text: If you don't recognize a device, sign it out and change your password.
pages.devices.title: Devices
pages.devices.end_all.title: Sign out everywhere?
pages.devices.end_all.text: You'll need to sign in again on all devices, including this one.
pages.devices.end.done: The device has been signed out.
pages.devices.end_all.done: You've been signed out on all devices.

pages.error.cross_site: This form has expired or came from another site. Reload the page and try again.
pages.error.field: "{{.Field}}: {{.Problem}}"
pages.error.no_console: Your account doesn't have access to the console. Ask an administrator if you need it.
pages.error.bad_url: This page's URL contains characters that are not allowed.

pages.failed.title: Something went wrong
pages.failed.go_to_account: Go to your account

pages.forbidden.title: You do not have access

pages.layout.menu: Your account
pages.layout.skip: Skip to content
pages.layout.back_to_app: Back to the application
pages.layout.console: Console
pages.legal.terms: Terms of Service
pages.legal.privacy: Privacy Policy
pages.legal.agree_to_both: By creating an account, you agree to the {{.Terms}} and acknowledge the {{.Privacy}}.
pages.legal.agree_to_terms: By creating an account, you agree to the {{.Terms}}.
pages.legal.agree_to_privacy: By creating an account, you acknowledge the {{.Privacy}}.

pages.link_expired.title: This link has expired
pages.link_expired.text: Request a new link and try again.

pages.link_invalid.title: This link is not valid
pages.link_invalid.text: Check that you copied the whole link. Links also stop working when the account's password or email address changes.

pages.link_used.title: This link has already been used
pages.link_used.text: If that was you, you're all set. Otherwise, request a new link.

pages.login.current: You are signed in as {{.Email}}.
pages.login.again.text: To keep your account safe, confirm it's you before you continue.
pages.login.text: Welcome back to {{.AppName}}.
pages.login.identifier: Email or username
pages.login.again.title: Confirm it's you
pages.login.again.button: Confirm
pages.login.again.other: Use another account

pages.logout.title: Sign out?
pages.logout.stay: Stay signed in
pages.logout.done: You have been signed out.

pages.no_method.title: This page can't be opened directly
pages.no_method.text: Go back to the page that you came from, and try again.
pages.no_page.title: Page not found
pages.no_page.text: This page doesn't exist. Check the URL for typos.

pages.not_found.title: Not found

# An organization is what the manual calls a tenant.
pages.organization.choose: Sign in to an organization
pages.organization.hint: If you don't know it, ask your administrator.
pages.organization.id: Organization ID
pages.organization.named: "Organization: {{.Name}} ({{.ID}})"
pages.organization.none: Sign in without an organization
pages.organization.switch: Switch organization
pages.organization.text: Enter your organization's ID to go to its sign-in page.
pages.organization.title: Choose your organization
pages.organization.unknown: There is no organization with this ID.
pages.organization.unnamed: "Organization: {{.ID}}"

pages.pager.label: Pages
pages.pager.position: Page {{.Page}} of {{.Total}}
pages.pager.previous: Previous
pages.pager.next: Next

pages.password.change: Change password
pages.password.set: Set password
pages.password.none: You haven't set a password yet.
pages.password.current: Current password
pages.password.sign_out_others: Sign out on all other devices
pages.password.done: Your password has been changed.

pages.profile.about: About you
pages.profile.display_name: Display name
pages.profile.first_name: First name
pages.profile.last_name: Last name
pages.profile.avatar_url: Profile picture URL
pages.profile.save: Save profile
pages.profile.verified: Verified
pages.profile.unverified: Not verified
pages.profile.title: Profile
pages.profile.done: Your profile has been saved.

pages.return.unlisted: You will not be sent back to the site that you came from, because it is not an approved site.
pages.return.malformed: You will not be sent back to the site that you came from, because its URL is not valid.
pages.return.too_long: You will not be sent back to the site that you came from, because its URL is too long.

pages.security.title: Security

pages.resume.title: Finish what you were doing
pages.resume.text: "Check the details before you continue. If you didn't start this, cancel it."
pages.resume.action: "Action"
pages.resume.refilled: Thanks for confirming it's you. You can now finish what you were doing.
pages.resume.gone.title: This form is no longer available
pages.resume.gone.text: It was already sent, it expired, or it was started in another browser or session.
pages.resume.gone.button: Go back

pages.stale.title: We couldn't confirm it's you
pages.stale.text: You are signed in, but your sign-in provider didn't confirm a recent sign-in. Sign out there and try again, or use another way to sign in.
pages.stale.button: Try again
pages.impersonation.banner: You are impersonating {{.Email}}. Everything that you do is recorded under both names.
pages.impersonation.stop: Stop impersonating

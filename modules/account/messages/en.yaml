account.error.same_email: "This is already your address."
account.error.just_mailed: "A mail has just gone to that address; try again shortly."
account.error.username_taken: "Somebody else has taken that username meanwhile; register again with another."
account.error.no_magic_links: "Magic links are switched off."
account.error.registration_closed: "Registration is closed; ask an administrator for an account."
account.error.other_browser: "This is required, because this browser did not ask for the link."
account.error.no_password: "This account has no password."
account.error.passwords_differ: "This must be the same as the password."

# These complete mail.link_life.
account.mail.hours:
  one: "one hour"
  other: "{{.Count}} hours"
account.mail.minutes:
  one: "one minute"
  other: "{{.Count}} minutes"

account.mail.verify_email.subject: "Verify your email address"
account.mail.verify_email.text: "Confirm that this address is yours to finish setting up your {{.AppName}} account."
account.mail.verify_email.if_not_you: "If you did not sign up, do not use the link: somebody else typed your address."
account.mail.verify_email.button: "Verify my address"

account.mail.change_email.subject: "Confirm your new email address"
account.mail.change_email.text: "Confirm that you want to use this address for your {{.AppName}} account."
account.mail.change_email.if_not_you: "If you did not ask for this, do not use the link."
account.mail.change_email.button: "Confirm my address"

account.mail.reset_password.subject: "Reset your password"
account.mail.reset_password.text_access_reset: "An administrator has removed every way to sign in to your {{.AppName}} account. Use the link to choose a new password."
account.mail.reset_password.text: "Somebody asked to reset the password of your {{.AppName}} account. Use the link to choose a new one."
account.mail.reset_password.after_access_reset: "Then set up your second factor, passkeys and linked accounts again."
account.mail.reset_password.if_not_you: "If that was not you, ignore this mail. Your password stays as it is."
account.mail.reset_password.button: "Choose a new password"

account.mail.magic_link.subject: "Sign in to {{.AppName}}"
account.mail.magic_link.text: "Use the link to sign in to {{.AppName}}. Whoever has it can sign in as you, so do not pass it on."
account.mail.magic_link.if_not_you: "If you did not ask for it, ignore this mail."
account.mail.magic_link.button: "Sign in"

account.mail.password_changed.subject: "Your password was changed"
account.mail.password_changed.text_by_administrator: "The password of your {{.AppName}} account has been changed by an administrator."
account.mail.password_changed.text: "The password of your {{.AppName}} account has been changed."
account.mail.password_changed.if_not_you: "If you did not expect this, reset your password now. Then remove any passkey or linked account that you do not know."

account.mail.credential_added.subject: "A new way to sign in was added"
account.mail.credential_added.text: "Your {{.AppName}} account can now be signed in to with {{.What}}."
account.mail.credential_added.if_not_you: "If you did not add this, remove it and change your password now."
# This is What for an access key.
account.mail.credential_added.access_key: "a new access key"

account.mail.second_factor_changed.subject_enabled: "Your second factor was turned on"
account.mail.second_factor_changed.subject_disabled: "Your second factor was turned off"
account.mail.second_factor_changed.subject_reset: "Your second factor was removed"
account.mail.second_factor_changed.subject_backup_codes: "Your backup codes were replaced"
account.mail.second_factor_changed.text_enabled: "Signing in to your {{.AppName}} account now needs a code from the authenticator app that was just turned on."
account.mail.second_factor_changed.text_disabled: "Signing in to your {{.AppName}} account no longer needs a code."
account.mail.second_factor_changed.text_reset: "An administrator has reset the second factor of your {{.AppName}} account, so signing in no longer needs a code. Set up an authenticator app again."
account.mail.second_factor_changed.text_backup_codes: "Your {{.AppName}} account has new backup codes. The earlier ones no longer work."
account.mail.second_factor_changed.if_not_you: "If you did not expect this, change your password and contact the people who run {{.AppName}} at once."

account.mail.account_locked.subject: "Your account was locked after wrong codes"
account.mail.account_locked.text: "Too many wrong codes were entered for your {{.AppName}} account, so it is locked until {{.Until}}."
account.mail.account_locked.if_not_you: "If that was not you, somebody else has got past the first step of signing in. Reset your password now."

account.mail.email_change_requested.subject: "A change of your email address was requested"
account.mail.email_change_requested.text: "Somebody asked to move your {{.AppName}} account to {{.NewEmail}}. Nothing changes until that address confirms."
account.mail.email_change_requested.if_not_you: "If that was not you, reset your password now. That cancels the change."
# This stands for NewEmail where the recipient has not proved their address.
account.mail.email_change_requested.another_address: "another address"

account.mail.email_changed.subject: "Your email address was changed"
account.mail.email_changed.text: "Your {{.AppName}} account now uses {{.NewEmail}}, and no longer this address."
account.mail.email_changed.if_not_you: "If you did not expect this, contact the people who run {{.AppName}} at once."
# This stands for NewEmail where the recipient has not proved their address.
account.mail.email_changed.another_address: "another address"

account.mail.account_exists.subject: "You already have an account"
account.mail.account_exists.text: "Somebody tried to sign up for {{.AppName}} with this address, which already has an account. If that was you, sign in, or reset your password if you have forgotten it."

account.mail.username_taken.subject: "Choose another username"
account.mail.username_taken.text: "Somebody tried to sign up for {{.AppName}} with this address and a username that is taken, so no account was made. If that was you, sign up again with another username."

# This ends both account_exists and username_taken.
account.mail.nothing_to_do: "If it was not you, there is nothing to do."

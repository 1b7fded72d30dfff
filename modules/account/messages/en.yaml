account.page.claim.created: Someone signed up for {{.AppName}} with {{.Email}}.
account.page.claim.moved: Someone asked to change the email address on their {{.AppName}} account to {{.Email}}.
account.page.claim.enter_password: If this is your account, enter your password to continue.
account.page.claim.sign_in_link: Sign in to your account
account.page.claim.sign_in: If this is your account, sign in to continue. {{.Link}}
account.page.claim.not_yours: If this isn't your account, close this page. Nothing will change.
account.page.claim.take_over.title: Or choose a new password
account.page.claim.take_over.text: If you don't know the password, or someone else signed up with your email address, choose a new password. Only you will have access to the account.
account.page.claim.take_over.button: Set password and verify

account.page.email.resend: Send verification email
account.page.email.verify_done: Check your email for a verification link. If you just asked for one, use that link.
account.page.email.new: New email address
account.page.email.password: Current password
account.page.email.button: Change email
account.page.email.done: Check your new email address for a confirmation link. Your current address stays in use until you confirm.
account.page.email.pending.badge: Pending
account.page.email.pending.text: To finish changing your email address, open the link that we sent to this one.
account.page.email.pending.resend: Resend email
account.page.email.pending.resent: We sent another confirmation link to your new email address.
account.page.email.pending.cancel: Cancel change
account.page.email.pending.canceled: The change of your email address has been canceled.

account.page.email_code.text: Enter the 6-digit code for {{.Email}}.
account.page.email_code.code: Code
account.page.email_code.resend: Resend email
account.page.email_code.other_address: Use a different email address

account.page.forgot.title: Reset your password
account.page.forgot.text: Enter your email address and we'll send you a link to reset your password.

account.page.login.no_mail: Didn't get the verification email?
account.page.login.resend: Resend email
account.page.login.forgot: Forgot password?
account.page.login.magic_link: Email me a sign-in link
account.page.login.email_code: Email me a sign-in code
account.page.login.new_here: Don't have an account?
account.page.login.register: Create an account

account.page.magic_link.text: Continue to {{.AppName}} as {{.Email}}.
account.page.magic_link.button: Sign me in

account.page.mailed.registered: We sent an email to {{.Email}}. Open the link in it to finish signing up.
account.page.mailed.requested: If there's an account for {{.Email}}, we've sent it a link.
account.page.mailed.verification: If there's an unverified account for {{.Email}}, we've sent it a link.
account.page.mailed.title: Check your email
account.page.mailed.not_there: Don't see it? Check your spam folder.
account.page.mailed.resend: Resend email
account.page.mailed.correct: Use a different email address
account.page.mailed.again: We got your request to resend the email. It can take a few minutes to arrive.
account.page.mailed.wait:
  one: You just asked for this email. You can ask for another in {{.Count}} minute.
  other: You just asked for this email. You can ask for another in {{.Count}} minutes.

account.page.register.password_hint: A few unrelated words work well.
account.page.register.have_account: Already have an account?
account.page.register.button: Create account
account.page.register.title: Create your account

account.page.request.button: Send link

account.page.request_code.title: Sign in with a code
account.page.request_code.text: Enter your email address and we'll send you a code to sign in.
account.page.request_code.button: Send code
account.page.request_code.done: If there's an account for that email address, a code is on its way. If you just asked for one, use that code.

account.page.request_link.title: Sign in with a link
account.page.request_link.text: Enter your email address and we'll send you a link to sign in.

account.page.resend.title: Verify your email address
account.page.resend.text: Enter your email address and we'll send you a new verification link.

account.page.reset.required: You must change your password before you sign in.
account.page.reset.text: Choose a new password for {{.Email}}. You'll be signed out on all devices.
account.page.reset.others_removed: These were added before your email address was verified, so they will be removed. You can add your own again afterward.
account.page.reset.others_kept: These keep working after the reset. If you don't recognize one, remove them all and add your own again.
account.page.reset.again: Confirm new password
account.page.reset.others: Other ways to sign in
account.page.reset.remove_others: Remove all passkeys and linked accounts
account.page.reset.button: Reset password
account.page.reset.title: Choose a new password
account.page.reset.done.text: You've been signed out on all devices. After you sign in, you can review your passkeys and linked accounts under Security.
account.page.reset.done.removed: You've been signed out on all devices, and your passkeys and linked accounts have been removed.
account.page.reset.done.title: Your password has been changed

account.page.verify.button: Verify email
account.page.verify.text: Confirm that {{.Email}} is your email address and that you want to use it for {{.AppName}}.
account.page.verify.title: Verify your email address
account.page.verify.done.title: Your email address is verified
account.page.verify.done.text: You can now use it to sign in.

account.error.other_domain: "Email addresses at this domain are not allowed."
account.error.same_email: "This is already your email address."
account.error.just_mailed: "We just sent an email to that address. Wait a moment and try again."
account.error.no_pending_email: "There is no pending change of your email address. Its link may have expired."
account.error.username_taken: "That username is no longer available. Sign up again with a different one."
account.error.no_magic_links: "Signing in with an email link is not available."
account.error.no_email_codes: "Signing in with an email code is not available."
account.error.wrong_code: "Incorrect code. Use the one in the most recent email."
account.error.malformed_code: "Enter the 6-digit code."
account.error.code_ended: "This code no longer works. Request a new one."
account.error.code_expired: "This code has expired. Request a new one."
account.error.code_used: "This code has already been used. Request a new one."
account.error.registration_closed: "Registration is closed. Ask an administrator for an account."
account.error.other_browser: "Enter your password. We need it because the link was requested in a different browser."
account.error.no_password: "This account has no password."
account.error.passwords_differ: "The passwords don't match."

# These are ExpiresIn in mail.link_life and account.mail.account_email_code.life.
account.mail.hours:
  one: "one hour"
  other: "{{.Count}} hours"
account.mail.minutes:
  one: "one minute"
  other: "{{.Count}} minutes"

account.mail.verify_email.subject: "Verify your email address"
account.mail.verify_email.text: "Verify your email address to finish setting up your {{.AppName}} account."
account.mail.verify_email.if_not_you: "If you didn't sign up, don't use this link. Someone else entered your email address."
account.mail.verify_email.button: "Verify email"

account.mail.change_email.subject: "Confirm your new email address"
account.mail.change_email.text: "Confirm that you want to use this email address for your {{.AppName}} account."
account.mail.change_email.if_not_you: "If you didn't request this change, don't use this link."
account.mail.change_email.button: "Confirm email"

account.mail.reset_password.subject: "Reset your password"
account.mail.reset_password.text_access_reset: "An administrator has removed every way to sign in to your {{.AppName}} account. Use the link below to choose a new password."
account.mail.reset_password.text: "We received a request to reset the password for your {{.AppName}} account. Use the link below to choose a new one."
account.mail.reset_password.after_access_reset: "Then set up two-factor authentication, passkeys, and linked accounts again."
account.mail.reset_password.if_not_you: "If you didn't request this, you can ignore this email. Your password won't change."
account.mail.reset_password.button: "Reset password"

account.mail.magic_link.subject: "Sign in to {{.AppName}}"
account.mail.magic_link.text: "Use the link below to sign in to {{.AppName}}. Don't share it, because anyone who has it can sign in as you."
account.mail.magic_link.if_not_you: "If you didn't request this link, you can ignore this email."
account.mail.magic_link.button: "Sign in"

account.mail.account_email_code.subject: "Your sign-in code for {{.AppName}}"
account.mail.account_email_code.text: "Enter this code to sign in to {{.AppName}}. Don't share it, because anyone who has it can sign in as you."
account.mail.account_email_code.life: "This code expires in {{.ExpiresIn}} and can be used only once."
account.mail.account_email_code.if_not_you: "If you didn't request this code, you can ignore this email."

account.mail.password_changed.subject: "Your password was changed"
account.mail.password_changed.text_by_administrator: "The password for your {{.AppName}} account was changed by an administrator."
account.mail.password_changed.text: "The password for your {{.AppName}} account was changed."
account.mail.password_changed.if_not_you: "If you didn't expect this, reset your password now. Then remove any passkeys or linked accounts that you don't recognize."

account.mail.credential_added.subject: "A new way to sign in was added"
account.mail.credential_added.text: "A new way to sign in was added to your {{.AppName}} account: {{.What}}"
account.mail.credential_added.if_not_you: "If you didn't add this, remove it and change your password now."
# This label is What for an access key.
account.mail.credential_added.access_key: "Access key"

account.mail.second_factor_changed.subject_enabled: "Two-factor authentication was turned on"
account.mail.second_factor_changed.subject_disabled: "Two-factor authentication was turned off"
account.mail.second_factor_changed.subject_reset: "Two-factor authentication was reset"
account.mail.second_factor_changed.subject_backup_codes: "Your backup codes were replaced"
account.mail.second_factor_changed.text_enabled: "Two-factor authentication is now on for your {{.AppName}} account. When you sign in, you'll need a code from your authenticator app."
account.mail.second_factor_changed.text_disabled: "Two-factor authentication is now off for your {{.AppName}} account. You no longer need a code to sign in."
account.mail.second_factor_changed.text_reset: "An administrator has reset two-factor authentication for your {{.AppName}} account, so you no longer need a code to sign in. Set up your authenticator app again to protect your account."
account.mail.second_factor_changed.text_backup_codes: "Your {{.AppName}} account has new backup codes. The old ones no longer work."
account.mail.second_factor_changed.if_not_you: "If you didn't expect this, change your password and contact {{.AppName}} support right away."

account.mail.account_locked.subject: "Your account was temporarily locked"
account.mail.account_locked.text: "Too many incorrect codes were entered for your {{.AppName}} account, so it is locked until {{.Until}}."
account.mail.account_locked.if_not_you: "If this wasn't you, someone else got past the first step of signing in. Reset your password now."

account.mail.email_change_requested.subject: "A change of your email address was requested"
account.mail.email_change_requested.text: "We received a request to change the email address for your {{.AppName}} account to {{.NewEmail}}. Nothing changes until the new address is confirmed."
account.mail.email_change_requested.if_not_you: "If this wasn't you, reset your password now. That cancels the change."
# This replaces text where the recipient has not proved their address.
account.mail.email_change_requested.text_unnamed: "We received a request to change the email address for your {{.AppName}} account to another address. Nothing changes until the new address is confirmed."
# Only a replaced template shows this, as NewEmail, in that case.
account.mail.email_change_requested.another_address: "another address"

account.mail.email_changed.subject: "Your email address was changed"
account.mail.email_changed.text: "The email address for your {{.AppName}} account was changed to {{.NewEmail}}."
account.mail.email_changed.if_not_you: "If you didn't expect this, contact {{.AppName}} support right away."
# This replaces text where the recipient has not proved their address.
account.mail.email_changed.text_unnamed: "The email address for your {{.AppName}} account was changed to another address."
# Only a replaced template shows this, as NewEmail, in that case.
account.mail.email_changed.another_address: "another address"

account.mail.account_exists.subject: "You already have an account"
account.mail.account_exists.text: "Someone tried to sign up for {{.AppName}} with this email address, but it already has an account. If this was you, sign in, or reset your password if you've forgotten it."

account.mail.username_taken.subject: "Choose another username"
account.mail.username_taken.text: "Someone tried to sign up for {{.AppName}} with this email address, but the username was taken, so no account was created. If this was you, sign up again with a different username."

# This ends both account_exists and username_taken.
account.mail.nothing_to_do: "If this wasn't you, you can ignore this email."

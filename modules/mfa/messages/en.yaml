mfa.page.verify: Verify
mfa.page.turned_off: Two-factor authentication is off.
mfa.page.no_code: Enter a valid code.

mfa.page.backup.text: Enter one of the backup codes you saved when you set up two-factor authentication. Each code works only once.
mfa.page.backup.code: Backup code
mfa.page.backup.use_app: Use your authenticator app
mfa.page.backup.title: Enter a backup code

mfa.page.card.code: Verification code
mfa.page.card.code_hint: To make a change, enter a code from your authenticator app or a backup code.
mfa.page.card.verify_link: verify your email address
mfa.page.card.verify_first: To turn on two-factor authentication, first {{.Link}} in this browser.
mfa.page.card.title: Two-factor authentication
mfa.page.card.on: "On"
mfa.page.card.off: "Off"
mfa.page.card.text: Add an extra layer of security to your account by requiring a code when you sign in.
mfa.page.card.replace_codes: Generate new backup codes
mfa.page.card.move: Change authenticator app
mfa.page.card.turn_off: Turn off
mfa.page.card.set_up: Set up authenticator
mfa.page.card.app: Authenticator app
mfa.page.card.app_text: Get verification codes from an app on your phone.
mfa.page.card.codes: Backup codes
mfa.page.card.codes_left:
  one: "{{.Count}} code left"
  other: "{{.Count}} codes left"
mfa.page.card.few_codes: You are running out of backup codes. Generate new ones so that you can still sign in if you lose your phone.
mfa.page.card.no_codes: You have no backup codes left. Generate new ones so that you can still sign in if you lose your phone.

mfa.page.challenge.text: Enter the 6-digit code for {{.AppName}} from your authenticator app.
mfa.page.challenge.code: Code
mfa.page.challenge.use_backup: Use a backup code
mfa.page.challenge.title: Two-factor authentication

mfa.page.codes.text: Keep these codes somewhere safe. If you lose your phone, you can use each one once to sign in. You won't be able to see them again, and any previous codes no longer work.
mfa.page.codes.button: I have saved them
mfa.page.codes.title: Save your backup codes
mfa.page.codes.download: Download
# The first and last lines of the downloaded file.
mfa.page.codes.file: "{{.AppName}} backup codes for {{.Email}}"
mfa.page.codes.file_note: Each code works only once. Keep them somewhere safe.

mfa.page.setup.picture: QR code for your authenticator app
mfa.page.setup.text: Scan this QR code with an authenticator app, such as Google Authenticator, Microsoft Authenticator or your password manager.
mfa.page.setup.manual: Can't scan it? Enter this setup key in the app instead.
mfa.page.setup.open: Open in authenticator app
mfa.page.setup.code: 6-digit code from the app
mfa.page.setup.button: Turn on
mfa.page.setup.title: Set up your authenticator app

mfa.page.required.button: Use an authenticator app
mfa.page.trust.days:
  one: Don't ask again on this browser for {{.Count}} day
  other: Don't ask again on this browser for {{.Count}} days
mfa.page.trust.hours:
  one: Don't ask again on this browser for {{.Count}} hour
  other: Don't ask again on this browser for {{.Count}} hours
mfa.page.trust.minutes:
  one: Don't ask again on this browser for {{.Count}} minute
  other: Don't ask again on this browser for {{.Count}} minutes
mfa.error.challenge_ended: "This sign-in attempt is no longer valid. Please sign in again."
mfa.error.challenge_expired: "This sign-in attempt has expired. Please sign in again."
mfa.error.not_on: "Two-factor authentication is not turned on."
mfa.error.no_setup: "This setup has expired. Please start again."
mfa.error.unvouched: "Verify your email address before you turn on two-factor authentication. Request a verification email and open its link while you are signed in, or reset your password."
mfa.error.no_authenticator: "You haven't set up an authenticator app."

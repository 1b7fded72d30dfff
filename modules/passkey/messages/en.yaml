passkey.page.failed: The passkey request was canceled or timed out. Please try again.
passkey.page.sign_in: Sign in with a passkey
passkey.page.added: Added {{.When}}
passkey.page.last_used: Last used {{.When}}
passkey.page.never_used: Never used
passkey.page.taken: This device already has a passkey for your account.
passkey.page.title: Passkeys
passkey.page.text: Sign in with your fingerprint, face or screen lock instead of a password.
passkey.page.synced: Synced
passkey.page.named: "Passkey: {{.Name}}"
passkey.page.no_answer: Your browser didn't provide a passkey. Please try again.

passkey.page.add.name: Passkey name
passkey.page.add.name_example: My laptop
passkey.page.add.unsupported: To add a passkey, open this page at {{.Domain}} in a browser that supports passkeys and has JavaScript turned on.
passkey.page.add.button: Add passkey
passkey.page.add.done: The passkey has been added.

passkey.page.rename.link: Rename
passkey.page.rename.title: Rename passkey
passkey.page.rename.text: Choose a name that helps you recognize this passkey.
passkey.page.rename.button: Save
passkey.page.rename.done: The passkey has been renamed.

passkey.page.delete.done: The passkey has been deleted.
passkey.page.delete.title: Delete this passkey?
passkey.page.delete.text: You won't be able to sign in with this passkey anymore. Remember to remove it from your device or password manager too.
passkey.page.delete.button: Delete passkey

passkey.page.set_up: Use a passkey
passkey.page.step.title: Confirm with your passkey
passkey.page.step.text: Your account requires two-factor authentication. If you have lost your passkey, contact your administrator.
passkey.page.step.button: Use my passkey
passkey.page.step.unsupported: To use your passkey, open this page at {{.Domain}} in a browser that supports passkeys and has JavaScript turned on.
passkey.error.not_found: "This passkey no longer exists."
passkey.error.exists: "This passkey has already been added."
passkey.error.too_many: "You can have up to 50 passkeys. Delete one before you add another."
passkey.error.malformed_credential: "We couldn't read the new passkey. Please try again."
passkey.error.key_too_large: "This type of passkey isn't supported. Try another device or password manager."
passkey.error.not_accepted: "We couldn't add this passkey. Try again, or use another device."
passkey.error.unknown: "We don't recognize this passkey. Try another one, or sign in another way."
passkey.error.malformed_assertion: "We couldn't read your passkey. Please try again."
passkey.error.challenge_invalid: "We couldn't verify your passkey. Please try again."
passkey.error.challenge_used: "This passkey request has already been used. Please try again."
passkey.error.challenge_expired: "This passkey request has expired. Please try again."
passkey.error.no_domain: "Passkeys aren't available on this site."

# This is What in account.mail.credential_added.text.
passkey.mail.credential: "Passkey"

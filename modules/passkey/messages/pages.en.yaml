passkey.page.failed: No passkey was given. You can try again.
passkey.page.sign_in: Sign in with a passkey
passkey.page.added: Added {{.When}}
passkey.page.last_used: last used {{.When}}
passkey.page.never_used: never used
passkey.page.taken: This device already has a passkey for your account.
passkey.page.title: Passkeys
passkey.page.text: Sign in with a fingerprint, your face or a PIN, and no password.
passkey.page.synced: Synced
passkey.page.named: "Passkey: {{.Name}}"
passkey.page.no_answer: The browser gave no passkey; try again.

passkey.page.add.name: Name it
passkey.page.add.name_example: My laptop
passkey.page.add.unsupported: Adding one needs a browser with passkeys and JavaScript, and this site opened at {{.Domain}}.
passkey.page.add.button: Add passkey
passkey.page.add.done: The passkey has been added.

passkey.page.delete.done: The passkey has been deleted.
passkey.page.delete.title: Delete this passkey?
passkey.page.delete.text: It will no longer sign you in. Remove it from your device too.
passkey.page.delete.button: Delete passkey

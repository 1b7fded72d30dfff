oauth.error.not_linked: "That provider is not linked."
oauth.error.no_such_provider: "There is no such provider."
oauth.error.already_linked: "That identity belongs to another account, or this account has another at that provider."
oauth.error.email_exists: "An account with this address exists; sign in to it and link the provider."
oauth.error.no_email: "The provider gave no usable email address; add and verify one there, and try again."
oauth.error.account_changed: "The account has changed during this sign-in; start again."
oauth.error.unreachable: "The provider {{.Provider}} cannot be reached."
oauth.error.redirect_uri: "redirect_uri is not in {{.Setting}}."
oauth.error.code_challenge: "code_challenge must be a SHA-256 hash in base64url."

# This is What in account.mail.credential_added.text.
oauth.mail.credential: "the provider {{.Provider}}"

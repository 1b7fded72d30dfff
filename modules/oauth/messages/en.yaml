oauth.page.continue: Continue with {{.Provider}}
oauth.page.linked_at: Linked {{.When}}
oauth.page.no_flow: That sign-in was started in another browser or has expired. Try again.
oauth.page.denied: The sign-in was canceled. Try again, or choose another way to sign in.
oauth.page.bad_answer: We couldn't verify the response from your sign-in provider. Try again.

oauth.page.card.title: Linked accounts
oauth.page.card.linked: Linked

oauth.page.expired.title: This sign-in has expired
oauth.page.expired.text: It wasn't finished in time. Please start again.

oauth.page.failed.back_to: Back to {{.Site}}
oauth.page.failed.title: Sign-in failed
oauth.page.failed.go_back: Go back to the application to sign in.

oauth.page.invalid.title: This sign-in is not valid
oauth.page.invalid.text: It has expired or wasn't started here. Please start again.

oauth.page.leave.title: Continue to {{.Provider}}
oauth.page.leave.text: After you sign in there, you'll come back here.

oauth.page.link.button: Link
oauth.page.link.done: The account has been linked.

oauth.page.sign_up.title: Finish creating your account
oauth.page.sign_up.text: You are signing up with {{.Provider}} as {{.Email}}. Add these details to continue.
oauth.page.sign_up.button: Create account

oauth.page.start.text: You are about to sign in to {{.AppName}} with your {{.Provider}} account.
oauth.page.start.title: Sign in with {{.Provider}}

oauth.page.unlink.button: Unlink
oauth.page.unlink.done: The account has been unlinked.
oauth.page.unlink.title: Unlink this account?
oauth.page.unlink.text: You will no longer be able to sign in with {{.Provider}}.

oauth.page.used.title: This sign-in has already been used
oauth.page.used.text: You may already be signed in. If not, start again.

oauth.error.not_linked: "That account is not linked."
oauth.error.no_such_provider: "That sign-in provider is not available."
oauth.error.native_only: "This way to sign in works only in the app."
oauth.error.already_linked: "That account is already linked to another user, or you have already linked a different account from this provider."
oauth.error.email_exists: "An account with this email address already exists. Sign in to it, and then link this provider under Security."
oauth.error.no_email: "Your sign-in provider didn't share a usable email address. Add and verify one there, and then try again."
oauth.error.account_changed: "Your account changed while you were signing in. Try again."
oauth.error.unreachable: "{{.Provider}} cannot be reached right now. Try again in a moment."
oauth.error.redirect_uri: "The application that sent you here isn't set up correctly. Details for its developer: redirect_uri is not in {{.Setting}}."
oauth.error.code_challenge: "The application that sent you here isn't set up correctly. Details for its developer: code_challenge must be a SHA-256 hash in base64url."

# This label is What in account.mail.credential_added.text.
oauth.mail.credential: "Linked account ({{.Provider}})"

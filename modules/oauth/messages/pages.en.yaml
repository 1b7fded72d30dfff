oauth.page.continue: Continue with {{.Provider}}
oauth.page.linked_at: Linked {{.When}}
oauth.page.no_flow: That sign-in began in another browser, or too long ago; start it again.
oauth.page.denied: You did not allow the sign-in at the provider.
oauth.page.bad_answer: The provider's answer could not be verified; try again.

oauth.page.card.title: Linked accounts
oauth.page.card.linked: Linked

oauth.page.expired.title: This sign-in has expired
oauth.page.expired.text: It was not finished in time. Please start again.

oauth.page.failed.back_to: Back to {{.Site}}
oauth.page.failed.title: Sign-in failed
oauth.page.failed.go_back: Go back to the application to sign in.

oauth.page.invalid.title: This sign-in is not valid
oauth.page.invalid.text: It is too old, or it did not begin here. Please start again.

oauth.page.leave.title: On to {{.Provider}}
oauth.page.leave.text: Sign in there, and you will come back here.

oauth.page.link.button: Link
oauth.page.link.done: The provider has been linked.

oauth.page.start.text: You are about to sign in to {{.AppName}} with your {{.Provider}} account.
oauth.page.start.title: Sign in with {{.Provider}}

oauth.page.unlink.button: Unlink
oauth.page.unlink.done: The provider has been unlinked.
oauth.page.unlink.title: Unlink this provider?
oauth.page.unlink.text: You will no longer be able to sign in through {{.Provider}}.

oauth.page.used.title: This sign-in has already been used
oauth.page.used.text: You may be signed in already. If you are not, start again.

account.page.claim.created: An account at {{.AppName}} was created with {{.Email}}.
account.page.claim.moved: Somebody asked to move an account at {{.AppName}} to {{.Email}}.
account.page.claim.enter_password: If the account is yours, enter its password.
account.page.claim.sign_in_link: sign in to it
account.page.claim.sign_in: If the account is yours, {{.Link}} to continue.
account.page.claim.not_yours: If it is not yours, close this page. Nothing will change.
account.page.claim.take_over.title: Or choose a new password
account.page.claim.take_over.text: If you do not know the password, or somebody else signed up with your address, a new password makes the account yours alone.
account.page.claim.take_over.button: Set password and verify

account.page.email.resend: Get a link
account.page.email.new: New address
account.page.email.password: Your password
account.page.email.button: Change address
account.page.email.done: Open the link that was mailed to the new address. The old one holds until then.

account.page.forgot.title: Reset your password
account.page.forgot.text: We will mail you a link with which to choose a new one.

account.page.login.no_mail: Has the mail not come?
account.page.login.resend: Get a new link
account.page.login.forgot: Forgot password?
account.page.login.magic_link: Mail me a sign-in link
account.page.login.new_here: New here?
account.page.login.register: Create an account

account.page.magic_link.text: Continue to {{.AppName}} as {{.Email}}.
account.page.magic_link.button: Sign me in

account.page.mailed.registered: Open the link that we have sent to {{.Email}} to finish signing up.
account.page.mailed.requested: If {{.Email}} has an account that needs it, a link is on its way.
account.page.mailed.title: Check your mail

account.page.register.password_hint: A few unrelated words make a good one.
account.page.register.have_account: Have an account?
account.page.register.button: Create account
account.page.register.title: Create your account

account.page.request.button: Send the link

account.page.request_link.title: Sign in by mail
account.page.request_link.text: We will mail you a link that signs you in.

account.page.resend.title: Verify your address
account.page.resend.text: We will mail you a new link.

account.page.reset.text: For {{.Email}}. This signs you out on every device.
account.page.reset.others_removed: These were added before anybody proved this address, so they will be removed. You can add your own again.
account.page.reset.others_kept: These keep working after the reset. If you do not recognize one, remove them all and add your own again.
account.page.reset.again: New password again
account.page.reset.others: Other ways to sign in
account.page.reset.remove_others: Remove all passkeys and linked accounts
account.page.reset.button: Change my password
account.page.reset.title: Choose a new password
account.page.reset.done.text: Every device has been signed out. After you sign in, you can review your passkeys and linked accounts under Security.
account.page.reset.done.removed: Every device has been signed out, and your passkeys and linked accounts have been removed.
account.page.reset.done.title: Your password has been changed

account.page.verify.button: Verify my address
account.page.verify.text: Confirm that {{.Email}} is yours, and that you asked to use it for {{.AppName}}.
account.page.verify.title: Verify your email address
account.page.verify.done.title: Your address is verified
account.page.verify.done.text: You can sign in with it now.

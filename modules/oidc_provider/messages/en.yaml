oidc_provider.sign_in.waiting: Sign in to continue to {{.Name}}.

oidc_provider.consent.title: "{{.Name}} wants to access your account"
oidc_provider.consent.signed_in: Signed in as {{.Email}}.
oidc_provider.consent.switch: Use another account
oidc_provider.consent.abilities: "This application will be able to:"
oidc_provider.consent.resource: Use that access at {{.Resource}}
oidc_provider.consent.destination: You will be sent to {{.Host}}.
oidc_provider.consent.local: You will be sent to a program on this device, at {{.Host}}. Allow access only if you just started this yourself.
oidc_provider.consent.device: Allow access only if you started this yourself and the device in front of you shows {{.Code}}. If someone sent you this code, they would get access to your account.
oidc_provider.consent.unverified: This application has not been verified. It chose its own name.
oidc_provider.consent.publisher: This application is published by {{.Host}}.
oidc_provider.consent.lasts: This access lasts until you sign out or your session expires.
oidc_provider.consent.lasts_offline: This access can last until you remove the application from your account.
oidc_provider.consent.remembered: Until you remove the application, it may get this access again without asking.
oidc_provider.consent.allow: Allow
oidc_provider.consent.deny: Deny

oidc_provider.scope.everything: Do everything that you can do
oidc_provider.scope.openid: Know who you are
oidc_provider.scope.profile: See your name, username, and picture
oidc_provider.scope.email: See your email address
oidc_provider.scope.roles: See your roles
oidc_provider.scope.offline_access: Keep its access after you sign out
oidc_provider.scope.permission: Use your permission {{.Permission}}

oidc_provider.return.title: Returning to the application
oidc_provider.return.button: Continue to {{.Host}}
oidc_provider.refused.title: This request cannot be completed
oidc_provider.refused.text: The application sent a request that we can't use. If this keeps happening, share these details with the application's support team.

oidc_provider.device.title: Connect a device
oidc_provider.device.text: Enter the code shown on your device.
oidc_provider.device.code: Code
oidc_provider.device.allowed.title: Your device is connected
oidc_provider.device.allowed.text: You can close this page and go back to {{.Name}}.
oidc_provider.device.denied.title: The device was not connected
oidc_provider.device.denied.text: "{{.Name}} can't access your account from that device."

oidc_provider.sign_out.title: Sign out?
oidc_provider.sign_out.text: You are signed in as {{.Email}}. Signing out also signs you out of the applications that you opened in this browser.
oidc_provider.sign_out.stay: Stay signed in
oidc_provider.sign_out.done.title: You are signed out
oidc_provider.sign_out.done.text: You can close this page.

oidc_provider.applications.title: Applications
oidc_provider.applications.heading: Applications with access to your account
oidc_provider.applications.empty: You have not signed in to any application with this account.
oidc_provider.applications.since: Since {{.When}}
oidc_provider.applications.unverified: Unverified
oidc_provider.applications.revoke.button: Remove access
oidc_provider.applications.revoke.title: Remove this application's access?
oidc_provider.applications.revoke.text: You'll be signed out of it on all devices.
oidc_provider.applications.revoke.done: The application no longer has access.

oidc_provider.error.no_client: We couldn't find that client.
oidc_provider.error.no_application: We couldn't find that application.
oidc_provider.error.not_admitted: Your account does not have access to this application.
oidc_provider.error.stale_request: This request has expired. Go back to the application and try again.
oidc_provider.error.wrong_code: This code is incorrect or has expired.
oidc_provider.error.short_code: Enter the 8-letter code.

policy.page.set_up.title: Set up two-factor authentication
policy.page.set_up.text: "{{.AppName}} requires two-factor authentication for your account. Choose a method for {{.Email}} to continue."
policy.page.set_up.verify_link: Verify your email address
policy.page.set_up.verify_first: Your email address must be verified in this browser first. After that, sign in again. {{.Link}}

policy.mail.sign_in_alert.subject: "New sign-in to your account"
policy.mail.sign_in_alert.text: "We noticed a sign-in to your {{.AppName}} account from a new location."
policy.mail.sign_in_alert.when: "Time: {{.When}}"
policy.mail.sign_in_alert.device: "Device: {{.Device}}"
policy.mail.sign_in_alert.ip_address: "IP address: {{.IPAddress}}"
policy.mail.sign_in_alert.unknown_device: "Unknown"
policy.mail.sign_in_alert.if_not_you: "If this was you, you can ignore this email. If not, reset your password now. That signs you out on all devices."

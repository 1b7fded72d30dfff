mailer.mail.test.subject: "Email from {{.AppName}} works"
mailer.mail.test.text: "This is a test. If it reached your inbox, your email settings work."

mailer.mail.terms: "Terms of Service"
mailer.mail.privacy: "Privacy Policy"
mailer.mail.labelled_link: "{{.Label}}: {{.URL}}"

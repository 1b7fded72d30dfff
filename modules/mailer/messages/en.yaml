mailer.mail.test.subject: "Mail from {{.AppName}} works"
mailer.mail.test.text: "This is a test. If you can read it, the mail settings are right."

mailer.mail.test.subject: "Mail from {{.AppName}} works"
mailer.mail.test.text: "This is a test. If you can read it, the mail settings are right."
mailer.mail.test.printed_subject: "Mail from {{.AppName}} is only printed"
mailer.mail.test.printed_text: "This is a test. No mail server is set, so it reaches nobody."

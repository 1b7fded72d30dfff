mailer.mail.test.subject: "Der E-Mail-Versand von {{.AppName}} funktioniert"
mailer.mail.test.text: "Dies ist ein Test. Wenn diese Nachricht in Ihrem Posteingang angekommen ist, funktionieren Ihre E-Mail-Einstellungen."

mailer.mail.terms: "Nutzungsbedingungen"
mailer.mail.privacy: "Datenschutzerklärung"
mailer.mail.labelled_link: "{{.Label}}: {{.URL}}"

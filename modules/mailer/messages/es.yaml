mailer.mail.test.subject: "El correo de {{.AppName}} funciona"
mailer.mail.test.text: "Esto es una prueba. Si llegó a tu bandeja de entrada, la configuración de correo funciona."

mailer.mail.terms: "Términos del servicio"
mailer.mail.privacy: "Política de privacidad"
mailer.mail.labelled_link: "{{.Label}}: {{.URL}}"

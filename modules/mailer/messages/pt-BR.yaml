mailer.mail.test.subject: "O e-mail de {{.AppName}} está funcionando"
mailer.mail.test.text: "Isto é um teste. Se esta mensagem chegou à sua caixa de entrada, suas configurações de e-mail estão funcionando."

mailer.mail.terms: "Termos de Serviço"
mailer.mail.privacy: "Política de Privacidade"
mailer.mail.labelled_link: "{{.Label}}: {{.URL}}"

mailer.mail.test.subject: "L’envoi d’e-mails depuis {{.AppName}} fonctionne"
mailer.mail.test.text: "Ceci est un test. Si ce message est arrivé dans votre boîte de réception, vos paramètres de messagerie fonctionnent."

mailer.mail.terms: "Conditions d’utilisation"
mailer.mail.privacy: "Politique de confidentialité"
mailer.mail.labelled_link: "{{.Label}} : {{.URL}}"

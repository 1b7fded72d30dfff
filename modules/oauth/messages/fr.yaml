oauth.page.continue: "Continuer avec {{.Provider}}"
oauth.page.linked_at: "Associé le {{.When}}"
oauth.page.no_flow: "Cette tentative de connexion a été lancée dans un autre navigateur ou a expiré. Réessayez."
oauth.page.denied: "La connexion a été annulée. Réessayez ou choisissez une autre méthode de connexion."
oauth.page.bad_answer: "Nous n’avons pas pu vérifier la réponse de votre fournisseur d’identité. Réessayez."

oauth.page.card.title: "Comptes associés"
oauth.page.card.linked: "Associé"

oauth.page.expired.title: "Cette tentative de connexion a expiré"
oauth.page.expired.text: "Elle n’a pas été terminée à temps. Veuillez recommencer."

oauth.page.failed.back_to: "Retour à {{.Site}}"
oauth.page.failed.title: "Échec de la connexion"
oauth.page.failed.go_back: "Retournez à l’application pour vous connecter."

oauth.page.invalid.title: "Cette tentative de connexion n’est pas valide"
oauth.page.invalid.text: "Elle a expiré ou n’a pas été lancée ici. Veuillez recommencer."

oauth.page.leave.title: "Continuer vers {{.Provider}}"
oauth.page.leave.text: "Vous reviendrez ici une fois la connexion effectuée sur ce service."

oauth.page.link.button: "Associer"
oauth.page.link.done: "Le compte a été associé."

oauth.page.sign_up.title: "Terminez la création de votre compte"
oauth.page.sign_up.text: "Vous vous inscrivez via {{.Provider}} avec l’adresse {{.Email}}. Complétez ces informations pour continuer."
oauth.page.sign_up.button: "Créer le compte"

oauth.page.start.text: "Vous allez vous connecter à {{.AppName}} avec votre compte {{.Provider}}."
oauth.page.start.title: "Se connecter avec {{.Provider}}"

oauth.page.unlink.button: "Dissocier"
oauth.page.unlink.done: "Le compte a été dissocié."
oauth.page.unlink.title: "Dissocier ce compte ?"
oauth.page.unlink.text: "Vous ne pourrez plus vous connecter avec {{.Provider}}."

oauth.page.used.title: "Cette tentative de connexion a déjà été utilisée"
oauth.page.used.text: "Votre session est peut-être déjà ouverte. Sinon, recommencez."

oauth.error.not_linked: "Ce compte n’est pas associé."
oauth.error.no_such_provider: "Ce fournisseur d’identité n’est pas disponible."
oauth.error.native_only: "Cette méthode de connexion ne fonctionne que dans l’application."
oauth.error.already_linked: "Ce compte est déjà associé à un autre utilisateur, ou vous avez déjà associé un autre compte de ce fournisseur."
oauth.error.email_exists: "Un compte existe déjà avec cette adresse e-mail. Connectez-vous à ce compte, puis associez ce fournisseur dans la section « Sécurité »."
oauth.error.no_email: "Votre fournisseur d’identité n’a pas transmis d’adresse e-mail utilisable. Ajoutez-en une chez ce fournisseur, vérifiez-la, puis réessayez."
oauth.error.account_changed: "Votre compte a été modifié pendant la connexion. Réessayez."
oauth.error.unreachable: "{{.Provider}} est injoignable pour le moment. Réessayez dans un instant."
oauth.error.redirect_uri: "L’application d’où vous venez n’est pas configurée correctement. Détails pour son développeur : redirect_uri ne figure pas dans {{.Setting}}."
oauth.error.code_challenge: "L’application d’où vous venez n’est pas configurée correctement. Détails pour son développeur : code_challenge doit être un hachage SHA-256 en base64url."

oauth.mail.credential: "Compte associé ({{.Provider}})"

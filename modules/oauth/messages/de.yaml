oauth.page.continue: "Weiter mit {{.Provider}}"
oauth.page.linked_at: "Verknüpft am {{.When}}"
oauth.page.no_flow: "Dieser Anmeldevorgang wurde in einem anderen Browser gestartet oder ist abgelaufen. Versuchen Sie es erneut."
oauth.page.denied: "Die Anmeldung wurde abgebrochen. Versuchen Sie es erneut oder wählen Sie eine andere Anmeldemethode."
oauth.page.bad_answer: "Wir konnten die Antwort Ihres Anmeldeanbieters nicht überprüfen. Versuchen Sie es erneut."

oauth.page.card.title: "Verknüpfte Konten"
oauth.page.card.linked: "Verknüpft"

oauth.page.expired.title: "Dieser Anmeldevorgang ist abgelaufen"
oauth.page.expired.text: "Er wurde nicht rechtzeitig abgeschlossen. Bitte beginnen Sie von vorn."

oauth.page.failed.back_to: "Zurück zu {{.Site}}"
oauth.page.failed.title: "Anmeldung fehlgeschlagen"
oauth.page.failed.go_back: "Kehren Sie zur Anwendung zurück, um sich anzumelden."

oauth.page.invalid.title: "Dieser Anmeldevorgang ist ungültig"
oauth.page.invalid.text: "Er ist abgelaufen oder wurde nicht hier gestartet. Bitte beginnen Sie von vorn."

oauth.page.leave.title: "Weiter zu {{.Provider}}"
oauth.page.leave.text: "Nachdem Sie sich dort angemeldet haben, kehren Sie hierher zurück."

oauth.page.link.button: "Verknüpfen"
oauth.page.link.done: "Das Konto wurde verknüpft."

oauth.page.sign_up.title: "Registrierung abschließen"
oauth.page.sign_up.text: "Sie registrieren sich über {{.Provider}} als {{.Email}}. Ergänzen Sie diese Angaben, um fortzufahren."
oauth.page.sign_up.button: "Konto erstellen"

oauth.page.start.text: "Sie sind dabei, sich mit Ihrem Konto von {{.Provider}} bei {{.AppName}} anzumelden."
oauth.page.start.title: "Mit {{.Provider}} anmelden"

oauth.page.unlink.button: "Verknüpfung aufheben"
oauth.page.unlink.done: "Die Verknüpfung mit dem Konto wurde aufgehoben."
oauth.page.unlink.title: "Verknüpfung mit diesem Konto aufheben?"
oauth.page.unlink.text: "Sie können sich dann nicht mehr mit {{.Provider}} anmelden."

oauth.page.used.title: "Dieser Anmeldevorgang wurde bereits verwendet"
oauth.page.used.text: "Möglicherweise sind Sie schon angemeldet. Falls nicht, beginnen Sie von vorn."

oauth.error.not_linked: "Dieses Konto ist nicht verknüpft."
oauth.error.no_such_provider: "Dieser Anmeldeanbieter ist nicht verfügbar."
oauth.error.native_only: "Diese Anmeldemethode funktioniert nur in der App."
oauth.error.already_linked: "Dieses Konto ist bereits mit einem anderen Benutzer verknüpft oder Sie haben schon ein anderes Konto dieses Anbieters verknüpft."
oauth.error.email_exists: "Es gibt bereits ein Konto mit dieser E-Mail-Adresse. Melden Sie sich bei diesem Konto an und verknüpfen Sie den Anbieter dann unter „Sicherheit“."
oauth.error.no_email: "Ihr Anmeldeanbieter hat keine verwendbare E-Mail-Adresse übermittelt. Fügen Sie dort eine hinzu, bestätigen Sie diese und versuchen Sie es dann erneut."
oauth.error.account_changed: "Ihr Konto wurde während der Anmeldung geändert. Versuchen Sie es erneut."
oauth.error.unreachable: "{{.Provider}} ist derzeit nicht erreichbar. Versuchen Sie es gleich noch einmal."
oauth.error.redirect_uri: "Die Anwendung, die Sie hierher weitergeleitet hat, ist nicht richtig eingerichtet. Hinweis für deren Entwickler: redirect_uri ist nicht in {{.Setting}} enthalten."
oauth.error.code_challenge: "Die Anwendung, die Sie hierher weitergeleitet hat, ist nicht richtig eingerichtet. Hinweis für deren Entwickler: code_challenge muss ein SHA-256-Hash in base64url sein."

oauth.mail.credential: "Verknüpftes Konto ({{.Provider}})"

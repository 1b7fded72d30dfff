oauth.page.continue: "Continuar con {{.Provider}}"
oauth.page.linked_at: "Vinculada el {{.When}}"
oauth.page.no_flow: "Ese inicio de sesión se empezó en otro navegador o ha caducado. Vuelve a intentarlo."
oauth.page.denied: "Se canceló el inicio de sesión. Vuelve a intentarlo o elige otro método."
oauth.page.bad_answer: "No pudimos verificar la respuesta de tu proveedor de inicio de sesión. Vuelve a intentarlo."

oauth.page.card.title: "Cuentas vinculadas"
oauth.page.card.linked: "Vinculada"

oauth.page.expired.title: "Este inicio de sesión ha caducado"
oauth.page.expired.text: "No se completó a tiempo. Vuelve a empezar."

oauth.page.failed.back_to: "Volver a {{.Site}}"
oauth.page.failed.title: "No se pudo iniciar sesión"
oauth.page.failed.go_back: "Vuelve a la aplicación para iniciar sesión."

oauth.page.invalid.title: "Este inicio de sesión no es válido"
oauth.page.invalid.text: "Ha caducado o no comenzó aquí. Vuelve a empezar."

oauth.page.leave.title: "Continuar en {{.Provider}}"
oauth.page.leave.text: "Después de iniciar sesión allí, volverás aquí."

oauth.page.link.button: "Vincular"
oauth.page.link.done: "Se ha vinculado la cuenta."

oauth.page.sign_up.title: "Termina de crear tu cuenta"
oauth.page.sign_up.text: "Te estás registrando con {{.Provider}} como {{.Email}}. Completa estos datos para continuar."
oauth.page.sign_up.button: "Crear cuenta"

oauth.page.start.text: "Vas a iniciar sesión en {{.AppName}} con tu cuenta de {{.Provider}}."
oauth.page.start.title: "Iniciar sesión con {{.Provider}}"

oauth.page.unlink.button: "Desvincular"
oauth.page.unlink.done: "Se ha desvinculado la cuenta."
oauth.page.unlink.title: "¿Desvincular esta cuenta?"
oauth.page.unlink.text: "Ya no podrás iniciar sesión con {{.Provider}}."

oauth.page.used.title: "Este inicio de sesión ya se ha usado"
oauth.page.used.text: "Es posible que ya hayas iniciado sesión. Si no es así, vuelve a empezar."

oauth.error.not_linked: "Esa cuenta no está vinculada."
oauth.error.no_such_provider: "Ese proveedor de inicio de sesión no está disponible."
oauth.error.native_only: "Este método de inicio de sesión solo funciona en la aplicación."
oauth.error.already_linked: "Esa cuenta ya está vinculada a otro usuario, o ya vinculaste otra cuenta de este proveedor."
oauth.error.email_exists: "Ya existe una cuenta con esta dirección de correo. Inicia sesión en ella y luego vincula este proveedor en Seguridad."
oauth.error.no_email: "Tu proveedor de inicio de sesión no compartió una dirección de correo que podamos usar. Agrega una allí, verifícala y vuelve a intentarlo."
oauth.error.account_changed: "Tu cuenta cambió mientras iniciabas sesión. Vuelve a intentarlo."
oauth.error.unreachable: "Ahora no se puede conectar con {{.Provider}}. Vuelve a intentarlo en un momento."
oauth.error.redirect_uri: "La aplicación que te envió aquí no está bien configurada. Detalles para su desarrollador: redirect_uri no está en {{.Setting}}."
oauth.error.code_challenge: "La aplicación que te envió aquí no está bien configurada. Detalles para su desarrollador: code_challenge debe ser un hash SHA-256 en base64url."

oauth.mail.credential: "Cuenta vinculada ({{.Provider}})"

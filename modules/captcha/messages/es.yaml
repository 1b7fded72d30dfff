captcha.page.needs_script: "Activa JavaScript para completar el CAPTCHA."

captcha.error.missing: "Completa el CAPTCHA para continuar. Si no lo ves, es posible que tu navegador lo esté bloqueando."
captcha.error.rejected: "No se aceptó el CAPTCHA. Vuelve a intentarlo."
captcha.error.unavailable: "Ahora no se puede comprobar el CAPTCHA. Vuelve a intentarlo en un momento."

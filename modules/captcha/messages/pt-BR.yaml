captcha.page.needs_script: "Ative o JavaScript para resolver o CAPTCHA."

captcha.error.missing: "Resolva o CAPTCHA para continuar. Se ele não aparecer, pode estar sendo bloqueado pelo seu navegador."
captcha.error.rejected: "O CAPTCHA não foi aceito. Tente novamente."
captcha.error.unavailable: "Não é possível verificar o CAPTCHA agora. Tente novamente em instantes."

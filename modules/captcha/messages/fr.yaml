captcha.page.needs_script: "Activez JavaScript pour résoudre le CAPTCHA."

captcha.error.missing: "Résolvez le CAPTCHA pour continuer. S’il ne s’affiche pas, votre navigateur le bloque peut-être."
captcha.error.rejected: "Le CAPTCHA n’a pas été accepté. Réessayez."
captcha.error.unavailable: "Le CAPTCHA ne peut pas être vérifié pour le moment. Réessayez dans un instant."

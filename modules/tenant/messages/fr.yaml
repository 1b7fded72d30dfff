tenant.error.not_found: "Cette organisation est introuvable. Vérifiez le lien, puis réessayez."
tenant.error.disabled: "Cette organisation est désactivée. Contactez un administrateur pour obtenir de l’aide."

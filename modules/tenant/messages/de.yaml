tenant.error.not_found: "Wir konnten diese Organisation nicht finden. Prüfen Sie den Link und versuchen Sie es erneut."
tenant.error.disabled: "Diese Organisation ist deaktiviert. Wenden Sie sich an einen Administrator."

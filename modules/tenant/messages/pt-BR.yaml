tenant.error.not_found: "Não encontramos essa organização. Confira o link e tente novamente."
tenant.error.disabled: "Esta organização está desativada. Peça ajuda a um administrador."

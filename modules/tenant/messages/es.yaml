tenant.error.not_found: "No encontramos esa organización. Revisa el enlace y vuelve a intentarlo."
tenant.error.disabled: "Esta organización está desactivada. Pide ayuda a un administrador."

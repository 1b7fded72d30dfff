tenant.error.not_found: "There is no such tenant."
tenant.error.disabled: "This tenant is disabled."

tenant.error.not_found: "We couldn't find that organization. Check the link and try again."
tenant.error.disabled: "This organization is disabled. Contact an administrator for help."

tenant.error.not_found: "找不到该组织，请检查链接后重试。"
tenant.error.disabled: "此组织已停用，请联系管理员寻求帮助。"

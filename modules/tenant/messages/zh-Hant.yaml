tenant.error.not_found: "找不到該組織，請檢查連結後再試一次。"
tenant.error.disabled: "這個組織已停用，請聯絡管理員尋求協助。"

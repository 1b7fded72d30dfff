tenant.error.not_found: "組織が見つかりませんでした。リンクを確認して、もう一度お試しください。"
tenant.error.disabled: "この組織は無効になっています。管理者にお問い合わせください。"

captcha.page.needs_script: "請啟用 JavaScript 以完成人機驗證。"

captcha.error.missing: "請先完成人機驗證再繼續。如果沒看到人機驗證，可能是遭到瀏覽器封鎖。"
captcha.error.rejected: "未通過人機驗證，請再試一次。"
captcha.error.unavailable: "目前無法進行人機驗證，請稍後再試。"

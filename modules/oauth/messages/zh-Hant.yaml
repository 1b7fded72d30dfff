oauth.page.continue: "使用 {{.Provider}} 繼續"
oauth.page.linked_at: "連結時間：{{.When}}"
oauth.page.no_flow: "該次登入是在其他瀏覽器中開始的，或是已經逾時。請再試一次。"
oauth.page.denied: "登入已取消。請再試一次，或選擇其他登入方式。"
oauth.page.bad_answer: "無法驗證登入服務供應商的回應，請再試一次。"

oauth.page.card.title: "已連結的帳戶"
oauth.page.card.linked: "已連結"

oauth.page.expired.title: "這次登入已逾時"
oauth.page.expired.text: "未在時限內完成登入，請重新開始。"

oauth.page.failed.back_to: "返回 {{.Site}}"
oauth.page.failed.title: "登入失敗"
oauth.page.failed.go_back: "請返回應用程式登入。"

oauth.page.invalid.title: "這次登入無效"
oauth.page.invalid.text: "這次登入已逾時，或不是從這裡開始的。請重新開始。"

oauth.page.leave.title: "繼續前往 {{.Provider}}"
oauth.page.leave.text: "在該處登入後，您會回到這裡。"

oauth.page.link.button: "連結"
oauth.page.link.done: "已連結帳戶。"

oauth.page.sign_up.title: "完成建立帳戶"
oauth.page.sign_up.text: "您正透過 {{.Provider}} 以 {{.Email}} 的身分註冊。請填寫下列資料以繼續。"
oauth.page.sign_up.button: "建立帳戶"

oauth.page.start.text: "您即將使用 {{.Provider}} 帳戶登入 {{.AppName}}。"
oauth.page.start.title: "使用 {{.Provider}} 登入"

oauth.page.unlink.button: "取消連結"
oauth.page.unlink.done: "已取消連結帳戶。"
oauth.page.unlink.title: "要取消連結這個帳戶嗎？"
oauth.page.unlink.text: "您將無法再使用 {{.Provider}} 登入。"

oauth.page.used.title: "這項登入要求已經使用過"
oauth.page.used.text: "您可能已經登入。如果尚未登入，請重新開始。"

oauth.error.not_linked: "該帳戶並未連結。"
oauth.error.no_such_provider: "無法使用該登入服務供應商。"
oauth.error.native_only: "這種登入方式只能在應用程式中使用。"
oauth.error.already_linked: "該帳戶已連結至其他使用者，或是您已連結這個供應商的另一個帳戶。"
oauth.error.email_exists: "已有帳戶使用這個電子郵件地址。請先登入該帳戶，再到「安全性」連結這個供應商。"
oauth.error.no_email: "登入服務供應商未提供可用的電子郵件地址。請先到該供應商新增並驗證電子郵件地址，然後再試一次。"
oauth.error.account_changed: "您的帳戶在登入過程中有所變更，請再試一次。"
oauth.error.unreachable: "目前無法連線至 {{.Provider}}，請稍後再試。"
oauth.error.redirect_uri: "將您導向這裡的應用程式設定有誤。供其開發人員參考的詳細資料：redirect_uri 不在 {{.Setting}} 中。"
oauth.error.code_challenge: "將您導向這裡的應用程式設定有誤。供其開發人員參考的詳細資料：code_challenge 必須是以 base64url 編碼的 SHA-256 雜湊值。"

oauth.mail.credential: "已連結的帳戶（{{.Provider}}）"

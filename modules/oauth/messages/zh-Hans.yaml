oauth.page.continue: "使用 {{.Provider}} 继续"
oauth.page.linked_at: "关联时间：{{.When}}"
oauth.page.no_flow: "该次登录是在其他浏览器中发起的，或已过期。请重试。"
oauth.page.denied: "登录已取消。请重试，或选择其他登录方式。"
oauth.page.bad_answer: "无法验证登录服务提供方的响应，请重试。"

oauth.page.card.title: "关联账号"
oauth.page.card.linked: "已关联"

oauth.page.expired.title: "本次登录已过期"
oauth.page.expired.text: "登录未在规定时间内完成，请重新开始。"

oauth.page.failed.back_to: "返回 {{.Site}}"
oauth.page.failed.title: "登录失败"
oauth.page.failed.go_back: "请返回应用进行登录。"

oauth.page.invalid.title: "本次登录无效"
oauth.page.invalid.text: "本次登录已过期，或不是从这里发起的。请重新开始。"

oauth.page.leave.title: "继续前往 {{.Provider}}"
oauth.page.leave.text: "在那里登录后，您将返回此处。"

oauth.page.link.button: "关联"
oauth.page.link.done: "账号已关联。"

oauth.page.sign_up.title: "完成账号创建"
oauth.page.sign_up.text: "您正在通过 {{.Provider}} 以 {{.Email}} 的身份注册。请补充以下信息以继续。"
oauth.page.sign_up.button: "创建账号"

oauth.page.start.text: "您即将使用 {{.Provider}} 账号登录 {{.AppName}}。"
oauth.page.start.title: "使用 {{.Provider}} 登录"

oauth.page.unlink.button: "解除关联"
oauth.page.unlink.done: "账号已解除关联。"
oauth.page.unlink.title: "要解除与此账号的关联吗？"
oauth.page.unlink.text: "您将无法再使用 {{.Provider}} 登录。"

oauth.page.used.title: "此登录请求已被使用"
oauth.page.used.text: "您可能已经登录。如果尚未登录，请重新开始。"

oauth.error.not_linked: "该账号未关联。"
oauth.error.no_such_provider: "该登录服务提供方不可用。"
oauth.error.native_only: "此登录方式只能在应用内使用。"
oauth.error.already_linked: "该账号已关联到其他用户，或者您已关联此提供方的另一个账号。"
oauth.error.email_exists: "已有账号使用此邮箱地址。请先登录该账号，再到“安全”中关联此提供方。"
oauth.error.no_email: "登录服务提供方未提供可用的邮箱地址。请先在该提供方处添加并验证邮箱地址，然后重试。"
oauth.error.account_changed: "您的账号在登录过程中发生了变更，请重试。"
oauth.error.unreachable: "目前无法连接到 {{.Provider}}，请稍后重试。"
oauth.error.redirect_uri: "将您转到此处的应用配置有误。供其开发者参考的详情：redirect_uri 不在 {{.Setting}} 中。"
oauth.error.code_challenge: "将您转到此处的应用配置有误。供其开发者参考的详情：code_challenge 必须是 base64url 编码的 SHA-256 哈希值。"

oauth.mail.credential: "关联账号（{{.Provider}}）"

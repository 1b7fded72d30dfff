captcha.page.needs_script: "请启用 JavaScript 以完成人机验证。"

captcha.error.missing: "请先完成人机验证再继续。如果没有看到人机验证，可能是被浏览器拦截了。"
captcha.error.rejected: "人机验证未通过，请重试。"
captcha.error.unavailable: "目前无法进行人机验证，请稍后重试。"

captcha.page.needs_script: Turn on JavaScript to complete the CAPTCHA.

captcha.error.missing: "Complete the CAPTCHA to continue. If you don't see it, your browser may be blocking it."
captcha.error.rejected: "The CAPTCHA was not accepted. Try again."
captcha.error.unavailable: "The CAPTCHA cannot be checked right now. Try again in a moment."

captcha.page.needs_script: "CAPTCHA を完了するには、JavaScript を有効にしてください。"

captcha.error.missing: "続行するには CAPTCHA を完了してください。表示されない場合は、ブラウザでブロックされている可能性があります。"
captcha.error.rejected: "CAPTCHA の確認に失敗しました。もう一度お試しください。"
captcha.error.unavailable: "現在、CAPTCHA を確認できません。しばらくしてから、もう一度お試しください。"

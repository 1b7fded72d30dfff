mailer.mail.test.subject: "{{.AppName}} 的寄信功能正常"
mailer.mail.test.text: "這是一封測試信。如果您在收件匣中收到這封信，表示電子郵件設定正常。"

mailer.mail.terms: "服務條款"
mailer.mail.privacy: "隱私權政策"
mailer.mail.labelled_link: "{{.Label}}：{{.URL}}"

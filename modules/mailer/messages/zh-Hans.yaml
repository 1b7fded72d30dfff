mailer.mail.test.subject: "{{.AppName}} 的邮件发送正常"
mailer.mail.test.text: "这是一封测试邮件。如果它已送达您的收件箱，说明邮件设置正常。"

mailer.mail.terms: "服务条款"
mailer.mail.privacy: "隐私政策"
mailer.mail.labelled_link: "{{.Label}}：{{.URL}}"

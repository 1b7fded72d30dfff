mailer.mail.test.subject: "{{.AppName}} からのメールは正常に送信されています"
mailer.mail.test.text: "これはテストメールです。受信トレイに届いていれば、メールの設定は正常です。"

mailer.mail.terms: "利用規約"
mailer.mail.privacy: "プライバシーポリシー"
mailer.mail.labelled_link: "{{.Label}}： {{.URL}}"

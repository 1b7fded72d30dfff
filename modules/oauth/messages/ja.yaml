oauth.page.continue: "{{.Provider}} で続行"
oauth.page.linked_at: "連携日時：{{.When}}"
oauth.page.no_flow: "このログイン手続きは別のブラウザで開始されたか、有効期限が切れています。もう一度お試しください。"
oauth.page.denied: "ログインがキャンセルされました。もう一度試すか、別のログイン方法を選択してください。"
oauth.page.bad_answer: "ログインプロバイダーからの応答を検証できませんでした。もう一度お試しください。"

oauth.page.card.title: "連携アカウント"
oauth.page.card.linked: "連携済み"

oauth.page.expired.title: "ログイン手続きの有効期限が切れました"
oauth.page.expired.text: "時間内に完了しませんでした。最初からやり直してください。"

oauth.page.failed.back_to: "{{.Site}} に戻る"
oauth.page.failed.title: "ログインできませんでした"
oauth.page.failed.go_back: "アプリに戻ってログインしてください。"

oauth.page.invalid.title: "このログインは無効です"
oauth.page.invalid.text: "有効期限が切れているか、ここで開始されたものではありません。最初からやり直してください。"

oauth.page.leave.title: "{{.Provider}} に進む"
oauth.page.leave.text: "移動先でログインすると、このサイトに戻ります。"

oauth.page.link.button: "連携"
oauth.page.link.done: "アカウントを連携しました。"

oauth.page.sign_up.title: "アカウント作成の続き"
oauth.page.sign_up.text: "{{.Provider}} を使用して、{{.Email}} で登録します。続行するには、次の情報を入力してください。"
oauth.page.sign_up.button: "アカウントを作成"

oauth.page.start.text: "{{.Provider}} アカウントで {{.AppName}} にログインします。"
oauth.page.start.title: "{{.Provider}} でログイン"

oauth.page.unlink.button: "連携を解除"
oauth.page.unlink.done: "アカウントの連携を解除しました。"
oauth.page.unlink.title: "このアカウントの連携を解除しますか？"
oauth.page.unlink.text: "{{.Provider}} でログインできなくなります。"

oauth.page.used.title: "このログイン手続きはすでに使用されています"
oauth.page.used.text: "すでにログインしている可能性があります。ログインしていない場合は、最初からやり直してください。"

oauth.error.not_linked: "このアカウントは連携されていません。"
oauth.error.no_such_provider: "このログインプロバイダーは利用できません。"
oauth.error.native_only: "このログイン方法はアプリでのみ利用できます。"
oauth.error.already_linked: "このアカウントがすでに別のユーザーと連携されているか、このプロバイダーの別のアカウントをすでに連携しています。"
oauth.error.email_exists: "このメールアドレスのアカウントはすでに存在します。そのアカウントにログインしてから、「セキュリティ」でこのプロバイダーを連携してください。"
oauth.error.no_email: "ログインプロバイダーから、使用できるメールアドレスが提供されませんでした。プロバイダー側でメールアドレスの追加と確認を済ませてから、もう一度お試しください。"
oauth.error.account_changed: "ログイン手続き中にアカウントが変更されました。もう一度お試しください。"
oauth.error.unreachable: "現在、{{.Provider}} に接続できません。しばらくしてから、もう一度お試しください。"
oauth.error.redirect_uri: "移動元のアプリが正しく設定されていません。開発者向けの詳細：redirect_uri が {{.Setting}} に含まれていません。"
oauth.error.code_challenge: "移動元のアプリが正しく設定されていません。開発者向けの詳細：code_challenge は base64url 形式の SHA-256 ハッシュである必要があります。"

oauth.mail.credential: "連携アカウント（{{.Provider}}）"

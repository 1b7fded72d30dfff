oauth.page.continue: "Continuar com {{.Provider}}"
oauth.page.linked_at: "Vinculada em {{.When}}"
oauth.page.no_flow: "Essa tentativa de login foi iniciada em outro navegador ou expirou. Tente novamente."
oauth.page.denied: "O login foi cancelado. Tente novamente ou escolha outro método de login."
oauth.page.bad_answer: "Não foi possível verificar a resposta do seu provedor de login. Tente novamente."

oauth.page.card.title: "Contas vinculadas"
oauth.page.card.linked: "Vinculada"

oauth.page.expired.title: "Esta tentativa de login expirou"
oauth.page.expired.text: "Ela não foi concluída a tempo. Comece novamente."

oauth.page.failed.back_to: "Voltar para {{.Site}}"
oauth.page.failed.title: "Não foi possível fazer login"
oauth.page.failed.go_back: "Volte ao aplicativo para fazer login."

oauth.page.invalid.title: "Esta tentativa de login não é válida"
oauth.page.invalid.text: "Ela expirou ou não foi iniciada aqui. Comece novamente."

oauth.page.leave.title: "Continuar para {{.Provider}}"
oauth.page.leave.text: "Depois de fazer login lá, você voltará para cá."

oauth.page.link.button: "Vincular"
oauth.page.link.done: "A conta foi vinculada."

oauth.page.sign_up.title: "Termine de criar sua conta"
oauth.page.sign_up.text: "Você está se cadastrando com {{.Provider}} como {{.Email}}. Preencha estes dados para continuar."
oauth.page.sign_up.button: "Criar conta"

oauth.page.start.text: "Você está prestes a fazer login em {{.AppName}} com sua conta {{.Provider}}."
oauth.page.start.title: "Fazer login com {{.Provider}}"

oauth.page.unlink.button: "Desvincular"
oauth.page.unlink.done: "A conta foi desvinculada."
oauth.page.unlink.title: "Desvincular esta conta?"
oauth.page.unlink.text: "Você não poderá mais fazer login com {{.Provider}}."

oauth.page.used.title: "Esta tentativa de login já foi usada"
oauth.page.used.text: "Talvez você já tenha feito login. Caso contrário, comece novamente."

oauth.error.not_linked: "Essa conta não está vinculada."
oauth.error.no_such_provider: "Esse provedor de login não está disponível."
oauth.error.native_only: "Este método de login só funciona no aplicativo."
oauth.error.already_linked: "Essa conta já está vinculada a outro usuário, ou você já vinculou outra conta deste provedor."
oauth.error.email_exists: "Já existe uma conta com este endereço de e-mail. Faça login nela e depois vincule este provedor em Segurança."
oauth.error.no_email: "Seu provedor de login não compartilhou um endereço de e-mail que possamos usar. Adicione e verifique um endereço no provedor e tente novamente."
oauth.error.account_changed: "Sua conta foi alterada enquanto você fazia login. Tente novamente."
oauth.error.unreachable: "Não é possível conectar-se a {{.Provider}} agora. Tente novamente em instantes."
oauth.error.redirect_uri: "O aplicativo que direcionou você para cá não está configurado corretamente. Detalhes para o desenvolvedor: redirect_uri não está em {{.Setting}}."
oauth.error.code_challenge: "O aplicativo que direcionou você para cá não está configurado corretamente. Detalhes para o desenvolvedor: code_challenge deve ser um hash SHA-256 em base64url."

oauth.mail.credential: "Conta vinculada ({{.Provider}})"

captcha.page.needs_script: "Aktivieren Sie JavaScript, um das CAPTCHA zu lösen."

captcha.error.missing: "Lösen Sie das CAPTCHA, um fortzufahren. Falls es nicht zu sehen ist, wird es möglicherweise von Ihrem Browser blockiert."
captcha.error.rejected: "Das CAPTCHA wurde nicht akzeptiert. Versuchen Sie es erneut."
captcha.error.unavailable: "Das CAPTCHA kann derzeit nicht geprüft werden. Versuchen Sie es gleich noch einmal."

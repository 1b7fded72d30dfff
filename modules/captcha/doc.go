// Package captcha protects registration, and the public requests that send email, with a CAPTCHA from Turnstile,
// hCaptcha or reCAPTCHA.
//
// app.Modules includes it and core.Modules does not. It needs no other feature, but is useful only with the account
// module, whose routes and forms it protects. To add it to a smaller binary, use [Module]:
//
//	core.Main(
//		core.Modules(sqlite.Driver()),
//		jobs.Module("jobs"), mailer.Module("mailer"), account.Module("account"), pages.Module("pages"),
//		captcha.Module("captcha"),
//	)
//
// Its settings are under captcha. It is off until captcha.provider is set, together with captcha.site_key and
// captcha.secret.
//
// The provider's widget gives the browser a token, which the client sends as captcha_token. The module then asks the
// provider to verify that token, and refuses the request unless the provider clearly accepts it. So these requests also
// fail while the provider is down. The hosted pages add the widget to their forms themselves.
package captcha

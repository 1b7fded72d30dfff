package captcha

// provider holds what differs between CAPTCHA providers. All three verify a token with the same request.
type provider struct {
	name, verifyURL string
	// script draws the widget in the element that has class, and adds field to its form.
	script, class, field string
	// sources are the Content-Security-Policy sources that the widget needs.
	sources map[string]string
	// maxToken is the longest token in bytes. Only Turnstile documents a limit.
	maxToken int
	// takesSiteKey is true if one secret serves several sites. Without the site key, a token from any of them would pass.
	takesSiteKey bool
	// scores is true if a low score means a bot. hCaptcha's scores run the other way, and are not read.
	scores bool
}

const (
	cloudflare = "https://challenges.cloudflare.com"
	hcaptcha   = "https://hcaptcha.com https://*.hcaptcha.com"
	google     = "https://www.google.com/recaptcha/"
)

var providers = map[string]*provider{
	"turnstile": {
		name: "Turnstile", verifyURL: cloudflare + "/turnstile/v0/siteverify", maxToken: 2048,
		script: cloudflare + "/turnstile/v0/api.js", class: "cf-turnstile", field: "cf-turnstile-response",
		sources: map[string]string{"script-src": cloudflare, "frame-src": cloudflare},
	},
	"hcaptcha": {
		name: "hCaptcha", verifyURL: "https://api.hcaptcha.com/siteverify", maxToken: 32 << 10, takesSiteKey: true,
		script: "https://js.hcaptcha.com/1/api.js", class: "h-captcha", field: "h-captcha-response",
		sources: map[string]string{"script-src": hcaptcha, "frame-src": hcaptcha, "style-src": hcaptcha, "connect-src": hcaptcha},
	},
	"recaptcha": {
		name: "reCAPTCHA", verifyURL: google + "api/siteverify", maxToken: 32 << 10, scores: true,
		script: google + "api.js", class: "g-recaptcha", field: "g-recaptcha-response",
		sources: map[string]string{
			"script-src": google + " https://www.gstatic.com/recaptcha/", "frame-src": google + " https://recaptcha.google.com/recaptcha/", "connect-src": google,
		},
	},
}

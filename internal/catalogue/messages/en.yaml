language.name: "English"
language.label: "Language"
problem.language: "Choose one of the listed languages."
language.automatic: "Same as browser"

time.utc: "{{.Day}} {{.Month}} {{.Year}}, {{.Clock}} UTC"
time.month.1: Jan
time.month.2: Feb
time.month.3: Mar
time.month.4: Apr
time.month.5: May
time.month.6: Jun
time.month.7: Jul
time.month.8: Aug
time.month.9: Sep
time.month.10: Oct
time.month.11: Nov
time.month.12: Dec

error.validation: "Something in this request is not valid. Check it and try again."
error.token_invalid: "This link or code is not valid."
error.token_expired: "This link or code has expired."
error.token_used: "This link or code has already been used."
error.unauthorized: "Sign in to continue."
error.impersonated: "You cannot do this while impersonating a user."
error.forbidden: "You do not have permission to do this."
error.reauth_required: "Sign in again to continue."
error.tenant_mismatch: "This link or session belongs to a different organization."
error.refused: "This action is not allowed."
error.not_found: "We couldn't find what you were looking for."
error.rate_limited: "Too many requests. Try again later."
error.rate_limited_minutes:
  one: "Too many requests. Try again in {{.Count}} minute."
  other: "Too many requests. Try again in {{.Count}} minutes."
error.internal: "Something went wrong on our end. Try again in a moment."
error.unavailable: "The service is temporarily unavailable. Try again in a moment."
error.permission_needed: "You need the permission {{.Permission}} to do this."
error.permission_not_held: "This involves the permission {{.Permission}}, which you do not have."
error.tenant_required: "This link doesn't say which organization you belong to. Use your organization's sign-in link."
error.database_unavailable: "The service is temporarily unavailable. Try again in a moment."
error.body_too_large: "What you sent is too large. The limit is 1 MB."
error.body_incomplete: "The connection was interrupted. Try again."
error.body_malformed: "We couldn't read what you sent. Reload the page and try again."
error.query_malformed: "This page's URL is not valid. Check that you copied all of it."

problem.parameter_required: "This link is incomplete. It is missing the value “{{.Name}}”."
problem.parameter_invalid: "This link is not valid. There is a problem with the value “{{.Name}}”."
problem.required: "This field is required."
problem.email: "Enter a valid email address, such as name@example.com."
problem.tenant_id: "An organization ID must be 1 to 64 lowercase letters, numbers, and underscores."
problem.encoding: "This contains characters that are not allowed."
problem.too_many_characters:
  one: "This must be at most {{.Count}} character."
  other: "This must be at most {{.Count}} characters."
problem.control_characters: "This can't contain control characters."
problem.invisible_characters: "This can't contain line breaks or invisible characters."
problem.at_sign: "This can't contain the @ symbol."
problem.password.encoding: "This password contains characters that are not allowed."
problem.password.too_long:
  one: "This password is too long. Use at most {{.Count}} character."
  other: "This password is too long. Use at most {{.Count}} characters. Accented letters, non-Latin letters, and emoji count as more than one."
problem.password.too_short:
  one: "Password must be at least {{.Count}} character."
  other: "Password must be at least {{.Count}} characters."
problem.password.classes: "Password must include an uppercase letter, a lowercase letter, a number, and a symbol."
problem.password.too_common: "This password is too common. Choose one that is harder to guess."
problem.password.too_close: "This password is too similar to the account's name or email address, or to the name of this site."
problem.too_many_permissions: "Choose at most 1,000 permissions. A wildcard can stand for many."
problem.permission: "{{.Permission}} is not a valid permission. Use up to 128 letters, numbers, underscores, and hyphens, in parts separated by periods or colons. The last part can be *."

password.rule:
  one: Use at least {{.Count}} character. Avoid common passwords and personal details.
  other: Use at least {{.Count}} characters. Avoid common passwords and personal details.
password.rule_with_classes:
  one: Use at least {{.Count}} character, including an uppercase letter, a lowercase letter, a number, and a symbol. Avoid common passwords and personal details.
  other: Use at least {{.Count}} characters, including an uppercase letter, a lowercase letter, a number, and a symbol. Avoid common passwords and personal details.

mail.greeting: "Hello,"
mail.greeting_by_name: "Hello {{.Name}},"
mail.button: "Continue"
mail.link_life: "This link expires in {{.ExpiresIn}} and can be used only once."
mail.copy_link: "If the button doesn't work, copy and paste this link into your browser:"
mail.footer: "{{.AppName}} sent this email to {{.To}}."
pages.device.known: "{{.Browser}} on {{.System}}"

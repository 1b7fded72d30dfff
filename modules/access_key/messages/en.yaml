access_key.error.not_found: "There is no such access key."
access_key.error.too_many: "A user can have at most 100 access keys; delete one first."
access_key.error.expiry_past: "This must be in the future."

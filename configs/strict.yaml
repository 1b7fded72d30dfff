# Conservative settings for a multi-tenant service that must meet a security checklist.
#   latchkey serve --config configs/strict.yaml
# One IP address gets only five failed sign-ins and three registrations in each window.
# That suits people at home. Raise the limits if many users share an IP address, as in an office.

tenant:
  require_header: true

user:
  password_hash: bcrypt
  bcrypt_cost: 12
  require_password_classes: true

auth:
  algorithm: RS256
  access_token_expiry: 1h
  refresh_token_expiry: 30d
  lockout_attempts: 5
  lockout_duration: 15m

rate_limit:
  login: 5/15m
  register: 3/1h
  default: 100/1m

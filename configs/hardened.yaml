# The stricter rules that are off by default, because a client written for an earlier release may not expect them.
# Use it as it is with --config, or copy its lines into your own file.
auth:
  # A Bearer token is fresh only with X-Reauth-Token, and more changes need to be fresh.
  strict_reauth: true
user:
  # The API and the commands refuse the same passwords as the pages.
  strict_passwords: true

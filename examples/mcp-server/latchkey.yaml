oidc_provider:
  # Anybody can then register a client. It gets nothing until a user allows it.
  dynamic_registration: true
  resources:
    notes:
      url: http://127.0.0.1:3001/mcp
      scopes: ["notes:read", "notes:write"]

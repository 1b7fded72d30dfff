// An MCP client's side of OAuth. Its redirect has a port that its metadata does not.
export const redirectUrl = 'http://127.0.0.1:49152/callback'
export const clientMetadata = {
  client_name: 'Agent of notes',
  redirect_uris: ['http://127.0.0.1/callback'],
  grant_types: ['authorization_code', 'refresh_token'],
  response_types: ['code'],
  token_endpoint_auth_method: 'none',
}

// agent returns the SDK's authProvider, which keeps what it learns in saved.
export function agent(browser, saved = {}) {
  return {
    redirectUrl,
    clientMetadata,
    clientInformation: () => saved.client,
    saveClientInformation: (client) => (saved.client = client),
    tokens: () => saved.tokens,
    saveTokens: (tokens) => (saved.tokens = tokens),
    codeVerifier: () => saved.verifier,
    saveCodeVerifier: (verifier) => (saved.verifier = verifier),
    redirectToAuthorization: (address) => browser.open(address),
  }
}

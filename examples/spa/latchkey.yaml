http_server:
  # The application calls /apis/v1 from this origin. The /oidc/ endpoints need no such line.
  allow_origins: [http://localhost:5173]

oidc_provider:
  clients:
    spa:
      name: Example SPA
      # A browser can keep no secret, so the client has none and uses PKCE.
      public: true
      # Its tokens carry the user's permissions, and open Latchkey's own API.
      first_party: true
      redirect_uris: [http://localhost:5173/]
      post_logout_redirect_uris: [http://localhost:5173/]

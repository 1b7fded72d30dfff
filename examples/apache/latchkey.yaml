oidc_provider:
  clients:
    apache:
      name: Example wiki
      secret: replace-this-secret-here-and-in-the-other-file
      redirect_uris: [http://127.0.0.1:8000/private/callback]
      post_logout_redirect_uris: [http://127.0.0.1:8000/]
      # Latchkey posts here when the person signs out elsewhere.
      backchannel_logout_uri: http://127.0.0.1:8000/private/callback?logout=backchannel

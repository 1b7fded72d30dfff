// Package verify protects a Go service with Latchkey's access tokens. It checks tokens from memory, and still
// rejects a token within a second after the user signs out, is disabled or loses a permission.
//
// Create one [Verifier] with [New], and wrap your handlers in [Verifier.Require] or [Verifier.Middleware]:
//
//	tokens, err := verify.New(ctx, "https://id.example.com", os.Getenv("ACCESS_KEY"))
//	if err != nil {
//		log.Fatal(err)
//	}
//	defer tokens.Close()
//	http.Handle("GET /reports", tokens.Require("report:read")(reports))
//
// A handler gets its [Caller] from [CallerFrom]. Outside net/http, such as in a gRPC interceptor, call
// [Verifier.Verify].
//
// The access key needs the permission revocation.read, and only tokens of the key's own tenant are accepted. The
// server needs the access_key and revocation modules, which the standard binary includes.
//
// The first time a Verifier sees a token, it verifies the signature and asks Latchkey for the token's current
// state. It caches the response, and follows a feed of changes to learn when to ask again. If it has not heard
// from Latchkey for a second, it asks on every request, and responds with 503 if that fails. [WithOutageGrace]
// relaxes this.
//
// The package links no web framework and no database driver.
package verify

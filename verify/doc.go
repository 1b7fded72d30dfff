// Package verify protects a Go service with Latchkey's access tokens. It checks a token from
// memory, and still refuses it within a second of a sign-out, a disabled account or a lost permission.
//
//	tokens, err := verify.New(ctx, "https://id.example.com", os.Getenv("ACCESS_KEY"))
//	if err != nil {
//		log.Fatal(err)
//	}
//	http.Handle("GET /reports", tokens.Require("report:read")(reports))
//
// The handler gets its caller from [CallerFrom]. The access key needs the permission
// revocation.read, and its tenant is the only one whose tokens are accepted.
//
// At a token's first use, a [Verifier] checks the signature and asks Latchkey what the token is good for.
// It keeps that answer, and follows a feed of changes to learn when to ask again. If it has not heard from
// Latchkey for a second, it asks at every request, and answers 503 if that fails. [WithOutageGrace] relaxes this.
//
// The package links no web framework and no database driver.
package verify

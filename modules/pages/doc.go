// Package pages serves the hosted pages under /account. It has the pages for password sign-in, the profile, the
// password and devices, and also shows the pages that other modules declare with the pagekit package.
//
// app.Modules includes it and core.Modules does not. It needs only the core modules. To add it to a smaller binary, use
// [Module]:
//
//	core.Main(core.Modules(sqlite.Driver()), pages.Module("pages"))
//
// Its settings are under pages. They set the logo and colour, the URLs that a browser may return to after signing in,
// the cookie's scope, and a folder of replacement templates.
//
// The pages are rendered on the server, and call the same services as the API. A browser's session is an ordinary
// session, kept in a cookie that only these pages, the console and /auth/verify accept.
package pages

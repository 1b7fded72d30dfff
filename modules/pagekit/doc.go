// Package pagekit lets a module add to the hosted pages and the console.
//
// It is not a module, and has no settings. Your module describes its pages as a [Set] and passes that to [Add]. The
// pages and console modules, which are in app.Modules, serve every set. In a binary without them, the set is never
// read.
//
//	func Module(scope string) fx.Option {
//		return kit.Define(scope, func() *Clinic { return &Clinic{} }, pagekit.Add((*Clinic).pages))
//	}
//
//	func (m *Clinic) pages() pagekit.Set {
//		return pagekit.Set{Files: files, Pages: []pagekit.Page{
//			{Path: "/admin/patients", Menu: "Patients", Access: http_server.Permission("patient:read"), Show: m.showPatients},
//		}}
//	}
//
// A [Page] handles GET, and an [Action] handles the POST of a form on a page. Each receives a [Visit]. By then the
// request has passed the access rule, the rate limit and the tenant check, and for an action also the check against
// cross-site requests. If an action returns a kit.Error, its page is shown again with what the user typed and each
// error beside its field.
//
//   - To add a way to sign in, declare a [Card] in [SignIn] and an Action that calls [Visit.Enter].
//   - To add a step after sign-in, declare a [Step].
//   - To add a tab under /account or a console area, declare a Page with a Menu.
//   - To add a card under /account or on a user's page in the console, declare a Card.
//   - To add a number to the console's overview, declare a [Figure].
//
// Menu, Done, Label and the fields of a [Question] take either the id of a message that kit.Messages has added, or
// plain text. Entries with a lower Order come first, and Latchkey's own are below zero.
package pagekit

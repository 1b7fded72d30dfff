// Package pagekit lets a module add to the hosted pages and the console.
//
// The module describes what it has as a [Set], and hands that to [Add]. The pages and console modules show
// whatever is composed. In a binary that lacks them, the set is never read.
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
// A [Page] answers GET, and an [Action] answers the POST of a form on a page. Both have passed their access rule, the
// rate limit and the tenant check, and an action has passed the check against cross-site requests. When an action
// returns a kit.Error, its page is shown again with what was typed and each error beside its field.
//
//	To add                                  Declare
//	A way to sign in                        A [Card] in [SignIn], and an Action that calls [Visit.Enter]
//	A step after it                         A [Step]
//	A tab under /account, a console area    A Page with a Menu
//	A card under /account, or on a user     A Card
//	A figure on the console's overview      A [Figure]
//
// Menu, Done, Label and a [Question] take the id of a message that kit.Messages has added, or else plain text.
// Entries of a lower Order come first. Latchkey's own are below zero.
package pagekit

package traffic

import "github.com/latchkey/latchkey/modules/kit"

// Strays is how the pages handle a browser's request that matches no route. The HTTP
// server provides it, with its own types. In a binary that has no pages it stays zero.
type Strays[Call, Page any] struct {
	// Folders are the paths below which nothing is the application's unless it has a route there.
	Folders []string
	// Home handles the server's root.
	Home  func(Call) Page
	Error func(Call, *kit.Error) Page
}

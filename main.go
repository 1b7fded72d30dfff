// Latchkey is an authentication and user-management server.
package main

import "github.com/latchkey/latchkey/app"

func main() { app.Main(app.Modules()) }

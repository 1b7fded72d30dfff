// Clinic is the stock server with a module of its own.
package main

import "github.com/latchkey/latchkey/app"

func main() { app.Main(app.Modules(), Module("clinic")) }

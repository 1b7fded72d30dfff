package main

import "github.com/latchkey/latchkey/app"

func main() { app.Main(app.Modules(), Module("clinic")) }

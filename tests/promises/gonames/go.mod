module github.com/latchkey/latchkey/tests/promises/gonames

go 1.26.8

require golang.org/x/exp v0.0.0-20261211212107-2c960c75c82f

require golang.org/x/tools v0.54.0 // indirect

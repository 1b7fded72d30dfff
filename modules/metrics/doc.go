// Package metrics serves Prometheus metrics at /metrics, on a separate listener.
//
// app.Modules includes it. It needs only http_server:
//
//	core.Main(core.Modules(sqlite.Driver()), metrics.Module("metrics"))
//
// It serves nothing until metrics.address is set to a host and port, such as 127.0.0.1:9464.
//
// The module counts and times HTTP requests itself. It collects the other metrics by calling every module's
// Figures method, so your own module can add some by returning [kit.Figure] values from it.
package metrics

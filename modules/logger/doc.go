// Package logger provides the application's *zap.Logger.
//
// core.Modules and app.Modules include it. core.Join leaves it out, so that the modules log to the host
// application's logger. Its settings are logger.level and logger.format, and it adds the flag --log-level.
//
// The log goes to standard error. By default it is readable text on a terminal, and JSON anywhere else.
//
// A module does not need to import this package. Its Logger method, from kit.Module, returns a logger that is
// named after its scope.
package logger

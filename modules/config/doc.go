// Package config collects the settings and decodes them into each module's typed struct. It does so once, while
// the application is being built.
//
// core.Modules and app.Modules include it, under the scope "app". That scope holds the application-wide settings
// of [App]. The module provides [Config], and reads from a [Source].
//
// A flag overrides the environment, which overrides the settings file. Next come the values that the program has
// put into its viper instance, and last the defaults already in the struct. The key http_server.port is
// LATCHKEY_HTTP_SERVER_PORT in the environment, and keys inside maps follow the same rule.
//
// # Declaring settings
//
// A module passes a struct with these tags to BindSettings:
//
//	Port    int           `setting:"port" min:"0" max:"65535"`
//	Format  string        `setting:"format" oneof:"console json"`
//	Timeout time.Duration `setting:"timeout" min:"1s"`
//	Token   string        `setting:"token,secret"`
//	Server  string        `setting:"server,url"`
//
// A field is a string, bool, *bool, int, float64, time.Duration, []string, struct, or map from string to struct.
// A secret is never shown, and can be read from the file that <key>_file names. A url is a secret whose host and
// path may be shown.
//
// An invalid value is an error, and so is an unknown key in a module's scope. Any other unused key is a warning,
// unless [DeclareScopes] names its scope. An unknown key that the first release would have ignored, such as one
// under oidc_provider, is also only a warning.
//
// # Viper
//
// Values are parsed from the file's text instead of by viper, which would turn the password 0123456 into a
// number and cannot find map entries that exist only in the environment. The viper instance is still loaded, for
// modules that read it. When Latchkey runs inside another program, the settings are instead one Section of that
// program's instance, which is only read.
package config

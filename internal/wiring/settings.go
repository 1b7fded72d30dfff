package wiring

// Setting is a declared setting's final value, with every secret masked.
type Setting struct {
	// Section is the scope of the module that declares it, and Key its full name.
	Section, Key string
	// Values has one entry, except for a list. It is empty for empty text.
	Values []string
	// Origin says where the value was given, and is empty for a default.
	Origin string
}

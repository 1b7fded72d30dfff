// Package patch applies the fields of an update.
package patch

// Set writes value into field, unless the update left it out.
func Set[T any](field, value *T) {
	if value != nil {
		*field = *value
	}
}

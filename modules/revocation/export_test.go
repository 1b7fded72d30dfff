package revocation

// Follows reports whether services are told of changes to a cache.
func Follows(cache string) bool {
	_, known := kinds[cache]
	return known
}

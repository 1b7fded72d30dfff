package user

// PasswordRule returns the least number of characters in a new password, and whether it must have
// a letter of each case, a digit and a symbol. It is for telling people before they choose one.
func (m *UserManager) PasswordRule() (minLength int, classes bool) {
	return m.settings.MinPasswordLength, m.settings.RequirePasswordClasses
}
